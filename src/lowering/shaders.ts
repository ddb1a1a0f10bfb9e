import { readdirSync, readFileSync } from "node:fs";
import { readDeclarations, type Declarations } from "./declarations.ts";
import { PLAIN_FILES, type PlainFile } from "./dialect.ts";
import { EVERY_PHASE, type Unit } from "./ir.ts";
import { sharedDeclarations } from "./shared-names.ts";
import { typeRoutine } from "./typing.ts";

const FOLDER = new URL("../../shaders/", import.meta.url);

const pathOf = (file: PlainFile): string => `real/${file}.wgsl`;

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

export function plainWgsl(files: ReadonlyMap<string, string>): Record<PlainFile, string> {
  const texts = PLAIN_FILES.map((file) => [file, files.get(pathOf(file))]);
  return Object.fromEntries(texts) as Record<PlainFile, string>;
}

/** Parses and types the solver. */
export function readShaders(files: ReadonlyMap<string, string>): { unit: Unit; declarations: Declarations } {
  const plain = PLAIN_FILES.map(pathOf);
  const sources = [...files].filter(([name]) => !plain.includes(name)).map(([, text]) => text);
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
