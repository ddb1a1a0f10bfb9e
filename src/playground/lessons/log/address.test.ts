import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { explainLog } from "../../../index.ts";
import { asLog } from "../../state/open-log.ts";
import { addressOf, logAt } from "./address.ts";

const LOG = readFileSync("src/testing/fixtures/logs/casadi-3.14.txt", "utf8");
const told = (solves) => solves.map(({ rows, findings }) => ({ rows, findings }));
const solvesAt = ({ fragment }) => logAt(new URLSearchParams(fragment.slice(1)).get("log")!).solves;

test("a link holds the whole log, without the program's other output", () => {
  const solves = explainLog(LOG);
  const address = addressOf({ solves }, 3)!;
  expect(address).toMatchObject({ isWhole: true, fragment: expect.stringMatching(/&solve=4$/) });
  expect(told(solvesAt(address))).toEqual(told(solves));
  expect(solves.map(({ excerpt }) => excerpt).join()).not.toMatch(/MPC|CasADi/);
});

test("that of a long log holds the chosen solve", () => {
  const solves = explainLog(LOG.repeat(30));
  const address = addressOf({ solves }, 11)!;
  expect([address.isWhole, told(solvesAt(address))]).toEqual([false, told([solves[11]])]);
});

test("a link of format 1 opens, and one that is cut says so", () => {
  const code = "1..eNozUDDUM4CAVG0DAwUDPSjDEMbQBbIQwroIJoLB5RrhGWKl4F9QkpmbmKMQnJ9TWpKZn6fgll-al6IHAP3kF6s";
  expect(logAt(code).solves).toMatchObject([{ status: "optimal", objective: 1 }]);
  expect(() => logAt(code.slice(0, -9))).toThrow("This link is damaged");
});

test("a model that quotes a log is no log, nor is a table that quotes an ending", () => {
  expect(asLog(LOG, "run.csv", true)?.solves).toHaveLength(10);
  expect(asLog(`var x;\n/* ${LOG} */`, "a.mod", true)).toBeUndefined();
  expect(asLog("a,note\n1,EXIT: Optimal Solution Found.\n", "runs.csv", true)).toBeUndefined();
});
