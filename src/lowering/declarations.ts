import * as wgsl from "wgsl_reflect/wgsl_reflect.module.js";
import type { Space, Type } from "./ir.ts";

/** A scalar at a fixed cell, or a struct of such. */
export interface Field {
  readonly space: Space;
  readonly cell: number;
  readonly cells: number;
  /** A scalar type, or the struct's name. */
  readonly type: string;
}

/** What the shaders declare outside functions. */
export interface Declarations {
  readonly constants: Map<string, { type: Type; value: number }>;
  readonly sizes: string[];
  readonly arrays: Map<string, { space: Space; type: Type }>;
  /** The arrays in workgroup memory. All are views of the same cells. */
  readonly views: Map<string, Type>;
  /** By path, as `run.watchdog.active`. */
  readonly fields: Map<string, Field>;
  readonly functions: Map<string, wgsl.Function>;
  /** The values of the float literals, by the names that stand for them in the syntax tree. */
  readonly literals: Map<string, number>;
}

const SPACES: readonly string[] = ["slot", "table", "constant", "queue"];
const CONSTANT = /^const (\w+) = ([\d.e+-]+)(u?);/gm;
const FLOAT = /(?<![\w.])(?:\d+\.\d*(?:e[+-]?\d+)?|\d+e[+-]?\d+)/g;

export function readDeclarations(source: string): Declarations {
  const found: Declarations = {
    constants: new Map(),
    sizes: [],
    arrays: new Map(),
    views: new Map(),
    fields: new Map(),
    functions: new Map(),
    literals: new Map(),
  };
  // The parser rounds floats to f32 and folds constants in f32, so it gets bare names for both.
  const text = source
    .replace(/\/\/.*/g, "")
    .replace(CONSTANT, (_, name: string, digits: string, suffix: string) => {
      if (found.constants.has(name)) throw new Error(`constant ${name} is declared twice`);
      found.constants.set(name, { type: suffix ? "u32" : "real", value: Number(digits) });
      return "";
    })
    .replace(FLOAT, (digits) => {
      const name = `float${found.literals.size}`;
      found.literals.set(name, Number(digits));
      return name;
    });
  const nodes = new wgsl.WgslParser().parse(text);
  const structs = new Map(
    nodes.filter((node) => node instanceof wgsl.Struct).map((node) => [node.name, node]),
  );
  const used = new Map<Space, number>();

  const addField = (path: string, space: Space, type: string): void => {
    const cell = used.get(space) ?? 0;
    const members = structs.get(type)?.members;
    if (!members) used.set(space, cell + 1);
    for (const member of members ?? []) addField(`${path}.${member.name}`, space, member.type!.name);
    found.fields.set(path, { space, cell, cells: used.get(space)! - cell, type });
  };

  for (const node of nodes) {
    if (node instanceof wgsl.Function) {
      if (found.functions.has(node.name)) throw new Error(`function ${node.name} is declared twice`);
      found.functions.set(node.name, node);
    } else if (node instanceof wgsl.Var && node.storage === "workgroup") {
      found.views.set(node.name, (node.type as wgsl.ArrayType).format!.name as Type);
    } else if (node instanceof wgsl.Var) {
      const space = node.attributes?.find(({ name }) => SPACES.includes(name))?.name as Space | undefined;
      if (!space) found.sizes.push(...structs.get(node.type!.name)!.members.map((member) => member.name));
      else if (node.type instanceof wgsl.ArrayType)
        found.arrays.set(node.name, { space, type: node.type.format!.name as Type });
      else addField(node.name, space, node.type!.name);
    }
  }
  return found;
}
