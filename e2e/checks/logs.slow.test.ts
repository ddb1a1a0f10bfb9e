/** Every log of the corpus is read as the corpus's own table of results has it. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BRANCHES, explainLog } from "../../src/index.ts";
import { RECORDS } from "../conformance/recorded.ts";
import { STRATEGIES } from "../conformance/reference.ts";
import { readRows } from "../conformance/samples.ts";

const PROBLEMS = ["small", "large"].flatMap((folder) =>
  readRows(`${RECORDS}/corpus/${folder}/expected.csv`).map((row) => ({
    row,
    path: `corpus/${folder}/${row.name}`,
  })),
);

/**
 * The corpus's lists go by letters alone. So they miss a first tiny step, which has none (`ls` is 0), and take any
 * R after an r row for nested restoration, which IPOPT tags with an R in the info column too.
 */
function listed(theirs: string, table: string): string[] {
  const isTiny = /^ *[1-9]\d*r?.*\d {3}0( |$)/m.test(table);
  const isNested = /\dR +\d+ \S*R/.test(table);
  const kept = theirs.split(" ").filter((name) => name && (name !== "nested-restoration" || isNested));
  return [...new Set([...kept, ...(isTiny ? ["tiny-step"] : [])])].sort();
}

test.each(PROBLEMS)("$path", ({ row, path }) => {
  const log = readFileSync(`${RECORDS}/${path}.ipopt.txt`, "utf8");
  const solves = explainLog(log);
  expect(solves).toHaveLength(STRATEGIES.length);
  expect(solves.flatMap(({ rows }) => rows)).toHaveLength(log.match(/^ *\d+[ r]/gm)?.length ?? 0);
  STRATEGIES.forEach((strategy, index) => {
    const { status, iterations, complete, branches, findings } = solves[index];
    const theirs = listed(row[`${strategy}_branches`], log.split("mu_strategy")[index + 1]);
    const count = Number(row[`${strategy}_iterations`]);
    const taken = BRANCHES.filter((branch) => branches[branch] > 0).sort();
    expect(status).toBe(row[`${strategy}_status`].replace("too-few-variables", "invalid-model"));
    // The corpus keeps the first 250 rows of a table.
    expect([iterations, complete]).toEqual([Math.min(count, 249), count <= 249]);
    if (complete) expect(taken).toEqual(theirs);
    else expect(theirs).toEqual(expect.arrayContaining(taken));
    expect(JSON.stringify(findings)).not.toMatch(/undefined|NaN|Infinity/);
  });
});
