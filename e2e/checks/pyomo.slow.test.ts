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

const lastLine = (script) => JSON.parse(desk.must(script).trim().split("\n").at(-1));

// The same script, given IPOPT 3.14.19, prints the same.
test("Pyomo's three interfaces and its statistics read the .sol file, the version and the log", () => {
  const endings = ["optimal 2.000000", "optimal 2.000000", "infeasible", "maxIterations"];
  expect(lastLine(`'${python}' '${ROOT}e2e/tools/pyomo_interfaces.py' "$(command -v webipm)"`)).toEqual({
    ipopt: endings,
    ipopt_v2: endings,
    appsi_ipopt: endings,
    versions: [
      [3, 14, 19],
      [3, 14, 19],
    ],
    dual: expect.closeTo(1, 6),
    rows: 8,
    error: expect.closeTo(2.5078e-9, 12),
    statistics: [true, 7, "-"],
    complaints: "",
  });
});

// IPOPT 3.14.19 takes as many iterations.
test("Pyomo's scaling_factor counts under user-scaling", () => {
  const script = `'${python}' '${ROOT}e2e/tools/pyomo_scaling.py' "$(command -v webipm)"`;
  expect(lastLine(script)).toEqual(["optimal", expect.closeTo(0.5, 8), 6]);
});

test("CasADi's ampl plugin reads the point and the dual", () => {
  const script = `'${pythonWith(["casadi"])}' '${ROOT}e2e/tools/casadi_plugin.py' webipm`;
  expect(lastLine(script)).toEqual([0, 1, 2].map((value) => expect.closeTo(value, 6)));
});
