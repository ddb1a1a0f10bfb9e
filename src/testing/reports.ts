import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import type { Backend } from "../runtime/backend.ts";
import type { Options } from "../model/options.ts";
import { isSolved } from "../model/solution.ts";
import { compile } from "../library/compile.ts";
import { solveAll } from "../library/solve.ts";
import type { Result } from "../library/types.ts";

type Report = Record<"name" | "accept" | "objective" | "tolerance" | "or_warning" | "names", string>;

function fixture(name: string): string {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
}

/** What the `expect` column asks for in words. The text is the message and the warnings. */
const PARTICULARS: Readonly<Record<string, (result: Result, text: string) => void>> = {
  "sqrt-at-zero": (_, text) =>
    expect(text).toMatch(/derivative of sqrt in objective distance.*another start/),
  "extra-equalities": (_, text) => expect(text).toMatch(/3 equalities for 2 variables.*redundant/),
  "infeasible-no-objective": (_, text) => expect(text).not.toMatch(/\btie\b/),
  unbounded: ({ status }, text) =>
    expect(`${status} ${text}`).toMatch(/^diverging.*profit.*without limit as/),
  "crossed-bounds": ({ iterations }, text) =>
    expect(`${iterations} ${text}`).toMatch(/^0 .*y has lower bound 5 above upper bound 3/),
  "slightly-negative": ({ variables }) => expect(variables[1]).toBeGreaterThanOrEqual(0),
  "bad-scaling": (_, text) => expect(text).toMatch(/unscaled residual.*scaled by 1e-8/),
  "maximize-duals": ({ duals }) => expect([...duals]).toEqual([expect.closeTo(3, 5), expect.closeTo(-7, 5)]),
  "abs-kink": (_, text) => expect(text).toMatch(/abs in objective misfit is not smooth.*extra variables/),
  "symmetric-saddle": (_, text) => expect(text).toMatch(/saddle.*along y\. Try another start/),
  maratos: ({ iterations }) => expect(iterations).toBeLessThanOrEqual(5),
  "extreme-coefficients": (_, text) => expect(text).toMatch(/huge.*tiny.*too extreme/),
  "unused-variable": ({ variables }, text) =>
    expect(`${variables.slice(2)} ${text}`).toMatch(/^7,3 .*unused.*spare and idle/),
};

/** A test for each trouble that users report, on one back end. */
export function testReports(open: () => Backend | Promise<Backend>, options: Options = {}): void {
  const reports = Papa.parse<Report>(fixture("expected.csv"), { header: true, skipEmptyLines: true }).data;
  test.each(reports)("$name", async (report) => {
    const problem = compile({ model: fixture(`${report.name}.mod`), options });
    const [result] = await solveAll(problem, { backend: await open() });
    const { status, objective, message, warnings } = result;
    const wanted = Number(report.objective);
    const isClose = Math.abs(objective - wanted) <= Number(report.tolerance) * Math.max(1, Math.abs(wanted));
    const isRight = report.accept.split("|").includes(status) && (isClose || !isSolved(status));
    const isWarned = report.or_warning === "yes" && warnings.length > 0;
    expect(isRight || isWarned, `${status} at ${objective}: ${message}`).toBe(true);
    expect(result.rechecked).toBe(false);
    if (!isSolved(status)) expect(message).toMatch(new RegExp(`\\b(${report.names})\\b`));
    if (report.or_warning === "no") expect(warnings).toEqual([]);
    PARTICULARS[report.name]?.(result, [message, ...warnings].join(" "));
  });
}
