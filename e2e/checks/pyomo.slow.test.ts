/** Real Pyomo takes webipm for the ipopt executable. */
import { afterAll, expect, test } from "vitest";
import { Desk, ROOT } from "../../src/testing/cli.ts";
import { pythonWith } from "../tools/python.ts";

const python = pythonWith(["numpy", "pyomo"]);
const desk = new Desk();
afterAll(() => desk.remove());

test("the manual's Pyomo script finds its optimum", () => {
  desk.writeFilesOf("command-line.md");
  expect(desk.must(`'${python}' with_pyomo.py`).trim()).toBe("4.0000 2.0000 2.0000");
});

test("both of Pyomo's interfaces get what IPOPT would give them", () => {
  expect(desk.must(`'${python}' '${ROOT}e2e/tools/solve_pyomo.py' 2>&1`)).toMatch(
    /Ran [1-9]\d* tests.*\s+OK/,
  );
});
