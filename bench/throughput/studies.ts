// What sensitivities and a .npz file add to a batch.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { figure, printTable } from "./markdown.ts";
import { joined, measure, sum, timed, warmUp, type Measurement } from "./measure.ts";
import { scenarioProblem } from "./scenarios.ts";
import type { Settings } from "./settings.ts";

const TURNS = 3;
const SMALL_MODEL = `param price default Uniform(0.5, 2);
var radius >= 0.01, := 1; var height >= 0.01, := 1;
minimize cost: 2 * price * radius^2 + 2 * radius * height;
subject to holds: radius^2 * height >= 1;`;

async function sensitivityTimes(count: number): Promise<number[]> {
  const backend = await openNodeBackend("cpu", 1);
  const problems = [{}, { sensitivity: ["initial"] }].map((asked) =>
    scenarioProblem("nav-90", count, { keep: ["u[0,*]"], ...asked }),
  );
  const turns: Measurement[][] = [[], []];
  for (const problem of problems) await warmUp(problem, backend, 2);
  for (let turn = 0; turn < TURNS; turn++)
    for (const [i, problem] of problems.entries()) turns[i].push(await measure(problem, { backend }));
  backend.close();
  return turns.map((parts) => joined(parts).wall / TURNS);
}

async function writingTimes(count: number): Promise<number[]> {
  const folder = mkdtempSync(join(tmpdir(), "webipm-"));
  writeFileSync(join(folder, "can.mod"), SMALL_MODEL);
  const run = (...words: string[]): unknown =>
    execFileSync(process.execPath, [".config/webipm.js", "solve", join(folder, "can.mod"), ...words]);
  run();
  const turns: number[][] = [[], []];
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [i, words] of [[], ["--out", join(folder, "cans.npz"), "--overwrite"]].entries())
      turns[i].push((await timed(() => run("--instances", `${count}`, ...words))).wall);
  }
  rmSync(folder, { recursive: true });
  return turns.map((times) => sum(times) / TURNS);
}

export async function printStudies({ quick }: Settings): Promise<void> {
  const [navigation, small] = quick ? [100, 20_000] : [500, 100_000];
  const rows = {
    [`Sensitivities of 4 controls by 13 states, ${navigation} of nav-90 on one worker`]:
      await sensitivityTimes(navigation),
    [`A .npz file of ${figure(small)} instances of two variables`]: await writingTimes(small),
  };
  printTable(
    "What a study adds",
    ["", "Without (s)", "With (s)", "Ratio"],
    Object.entries(rows).map(([name, [plain, more]]) => [name, plain, more, `${figure(more / plain)}×`]),
  );
}
