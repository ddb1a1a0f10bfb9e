// Lowers shaders/ into src/generated/: the memory layout, WGSL over pairs of f32, and WebAssembly in f64.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import type { Declarations } from "./declarations.ts";
import type { Unit } from "./ir.ts";
import { forLanes } from "./lane-branches.ts";
import { optimise } from "./optimiser/optimise.ts";
import { plainWgsl, readShaders, shaderFiles } from "./shaders.ts";
import { unitToWasm } from "./to-wasm.ts";
import { headerToWgsl, wgslTextOf } from "./to-wgsl.ts";
import { splitStreams } from "./wasm-packing.ts";

const OUTPUT = new URL("../generated/", import.meta.url);

function write(name: string, exports: Readonly<Record<string, unknown>>): void {
  const lines = Object.entries(exports).map(
    ([key, value]) =>
      `export const ${key} = ${JSON.stringify(value)}${typeof value === "string" ? " as string" : " as const"};`,
  );
  const text = `// Made from shaders/ by \`npm run shaders\`.\n${lines.join("\n")}\n`;
  const file = new URL(name, OUTPUT);
  if (existsSync(file) && readFileSync(file, "utf8") === text) return;
  // Renamed into place, as other commands may be reading the file.
  const draft = new URL(`${name}.${process.pid}`, OUTPUT);
  writeFileSync(draft, text);
  renameSync(draft, file);
}

function layout(unit: Unit, { constants, fields }: Declarations): Record<string, unknown> {
  const scalars = [...fields].filter(([, field]) => field.cells === 1);
  const fieldsOf = (space: string): unknown =>
    Object.fromEntries(
      scalars
        .filter(([, field]) => field.space === space)
        .map(([path, { cell, type }]) => [path, { cell, type }]),
    );
  return {
    CODES: Object.fromEntries([...constants].map(([name, { value }]) => [name, value])),
    HEADER: unit.header,
    SLOT_FIELDS: fieldsOf("slot"),
    CONSTANT_FIELDS: fieldsOf("constant"),
    KERNEL_PHASES: Object.fromEntries(unit.kernels.map(({ name, phase }) => [name, phase])),
  };
}

const files = shaderFiles();
const { unit, declarations } = readShaders(files);
const [routines, loneRoutines] = [false, true].map((isAlone) =>
  unit.routines.map((routine) => [routine.name, wgslTextOf(forLanes(routine, isAlone))]),
);

mkdirSync(OUTPUT, { recursive: true });
write("layout.ts", layout(unit, declarations));
write("wgsl.ts", {
  HEADER_STRUCT: headerToWgsl(unit.header),
  PLAIN_WGSL: plainWgsl(files),
  ROUTINES: Object.fromEntries(routines),
  LONE_ROUTINES: Object.fromEntries(loneRoutines.filter(([, text], i) => text !== routines[i][1])),
});
const solver = splitStreams(unitToWasm(optimise(unit)));
write("wasm.ts", { SOLVER_BASE64: deflateSync(solver, { level: 9 }).toString("base64") });
