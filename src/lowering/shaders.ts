import { readdirSync, readFileSync } from "node:fs";
import { readDeclarations, type Declarations } from "./declarations.ts";
import { EVERY_PHASE, type Unit } from "./ir.ts";
import { sharedDeclarations } from "./shared-names.ts";
import { typeRoutine } from "./typing.ts";

const FOLDER = new URL("../../shaders/", import.meta.url);

/** Plain WGSL that the GPU's lowering stands on. All other files are written over `real`. */
const PLAIN_WGSL = ["real/pair.wgsl", "real/workgroup.wgsl"];

export function shaderFiles(): Map<string, string> {
  const names = readdirSync(FOLDER, { recursive: true, encoding: "utf8" }).map((name) =>
    name.replaceAll("\\", "/"),
  );
  const sorted = names.filter((name) => name.endsWith(".wgsl")).sort();
  // `slot.wgsl` comes first, so that the next phase is a slot's first cell.
  return new Map(
    ["state/slot.wgsl", ...sorted].map((name) => [name, readFileSync(new URL(name, FOLDER), "utf8")]),
  );
}

export function plainWgsl(files: ReadonlyMap<string, string>): string {
  return PLAIN_WGSL.map((name) => files.get(name)).join("\n");
}

/** Parses and types the solver. */
export function readShaders(files: ReadonlyMap<string, string>): { unit: Unit; declarations: Declarations } {
  const sources = [...files].filter(([name]) => !PLAIN_WGSL.includes(name)).map(([, text]) => text);
  const declarations = readDeclarations([sharedDeclarations(), ...sources].join("\n"));

  const functions = [...declarations.functions.values()];
  const kernels = functions.flatMap(({ name, attributes }) => {
    const attribute = attributes?.find((candidate) => candidate.name === "phase");
    if (!attribute) return [];
    return [
      {
        name,
        phase: attribute.value ? declarations.constants.get(String(attribute.value))!.value : EVERY_PHASE,
      },
    ];
  });
  const arrays = Object.fromEntries([...declarations.arrays].map(([name, { space }]) => [name, space]));
  const clash = declarations.sizes.find((name) => name in arrays);
  if (clash) throw new Error(`${clash} is both a size and an array`);
  const routines = functions.map((node) => typeRoutine(node, declarations));
  return { unit: { header: { sizes: declarations.sizes, arrays }, routines, kernels }, declarations };
}
