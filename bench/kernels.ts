// `npm run bench:kernels` has AMD's compiler build the kernels of the solver and of every example. With files
// after `--`, it builds those models' kernels, and lists each.
import { basename, resolve } from "node:path";
import { compileForAmd, type Verdict } from "../e2e/tools/amd.ts";
import { kernelsOfFile, listExamples, solverKernels } from "../e2e/tools/kernels.ts";
import { printTable, type Cell } from "./throughput/markdown.ts";

const HEADING = ["Kernels", "Compiling (s)", "Registers", "Spilled", "Workgroup bytes", "Subgroups a SIMD"];

/** The time of them all, and the worst of each other figure. */
function rowOf(name: string, verdicts: readonly Verdict[]): Cell[] {
  const each = (figure: Exclude<keyof Verdict, "name">): number[] =>
    verdicts.map((verdict) => verdict[figure]);
  return [
    name,
    each("seconds").reduce((total, seconds) => total + seconds, 0),
    ...(["registers", "spilled", "workgroupBytes"] as const).map((figure) => Math.max(...each(figure))),
    Math.min(...each("occupancy")),
  ];
}

function printEach(title: string, verdicts: readonly Verdict[]): void {
  printTable(title, HEADING, [
    ...verdicts.map((one) => rowOf(`\`${one.name}\``, [one])),
    rowOf("**all**", verdicts),
  ]);
}

const files = process.argv.slice(2);
for (const file of files)
  printEach(file, compileForAmd(kernelsOfFile(resolve(process.env.INIT_CWD ?? ".", file))));
if (files.length === 0) {
  printEach("The solver", compileForAmd(solverKernels()));
  const rows = listExamples().flatMap((path) => {
    // A linear model has no code of its own.
    const kernels = kernelsOfFile(path);
    return kernels.length > 0 ? [rowOf(basename(path), compileForAmd(kernels))] : [];
  });
  printTable("The examples", HEADING, rows);
}
