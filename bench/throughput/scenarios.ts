import { readFileSync } from "node:fs";
import { compile, type Problem, type ProblemInput } from "../../src/index.ts";
import { findExample } from "../../src/playground/gallery.ts";

export type Family = "nav" | "track" | "swap";

export function familyOf(scenario: string): Family {
  return scenario.split("-")[0] as Family;
}

export function exampleText(file: string): string {
  return readFileSync(new URL(`../../public/examples/${file}`, import.meta.url), "utf8");
}

/** Spread evenly, where the model would draw them, so that the peers can be told. */
export function phaseOf(instance: number, count: number): number {
  return (2 * Math.PI * (instance + 0.5)) / count;
}

/** One of the paper's scenarios, or another bundled quadrotor by its file's name. */
export function scenarioProblem(scenario: string, count: number, more: Partial<ProblemInput> = {}): Problem {
  const { file, set } = findExample(scenario) ?? { file: `${scenario}.mod`, set: {} };
  const phases = Array.from({ length: count }, (_, instance) => phaseOf(instance, count));
  const batch =
    familyOf(scenario) === "track" ? { table: ["phase", ...phases].join("\n") } : { instances: count };
  return compile({ model: exampleText(file), ...batch, ...more, set: { ...set, ...more.set } });
}
