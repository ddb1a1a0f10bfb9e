/** Real Pyomo takes webipm for the ipopt executable. */
import assert from "node:assert/strict";
import { Desk, ROOT } from "../../src/testing/cli.ts";
import { pythonWith } from "../python.ts";

const python = pythonWith(["numpy", "pyomo"]);
const desk = new Desk();
try {
  desk.writeFilesOf("command-line.md");
  assert.equal(desk.must(`'${python}' with_pyomo.py`).trim(), "4.0000 2.0000 2.0000");
  console.log(desk.must(`'${python}' '${ROOT}bench/solve_pyomo.py' 2>&1`));
} finally {
  desk.remove();
}
