// A program written against a release keeps working: these lists only grow.
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { describe, expect, test } from "vitest";

const VALUES = `
  BRANCHES BackendError EXPORT_FORMATS ITERATION_HEADING InputError MOST_INSTANCES STATUSES compile
  constraintValues decodeText describeDiagnostic exportResults formatIterationRow formatIterationTable
  isSolved openBackend openCpuBackend solve solveAll withBatch withParameters writeNl`;
const TYPES = `
  Backend BackendError BackendInfo Batch Branch CarriedColumns ConstraintValues Content Diagnostic
  ExportFormat InputError Instance IterationRecord Model Problem ProblemInput Progress Recovered Result
  SolveEvent SolveSettings Span Status Trace`;

const ENTRIES = ["node.ts", "browser.ts"].map((name) => fileURLToPath(new URL(name, import.meta.url)));
const program = ts.createProgram(ENTRIES, {
  noLib: true,
  types: [],
  moduleResolution: ts.ModuleResolutionKind.Bundler,
});

function typesOf(entry) {
  const checker = program.getTypeChecker();
  const meant = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .filter((symbol) => meant(symbol).declarations && meant(symbol).flags & ts.SymbolFlags.Type)
    .map(({ name }) => name);
}

const missing = (released, names) => released.match(/\w+/g).filter((name) => !names.includes(name));

describe.each(ENTRIES.map((path) => [/\w+\.ts$/.exec(path)[0], path]))("%s", (_, entry) => {
  test("has every released value", async () => {
    expect(missing(VALUES, Object.keys(await import(entry)))).toEqual([]);
  });

  test("has every released type", () => {
    expect(missing(TYPES, typesOf(entry))).toEqual([]);
  });
});
