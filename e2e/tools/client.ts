// The Python package of this checkout, with the checkout's command.
import { Desk, ROOT } from "../../src/testing/cli.ts";
import { pythonWith } from "./python.ts";

/** A user's folder, in whose scripts `$PYTHON` can import webipm, CasADi and Pyomo. */
export function clientDesk(): Desk {
  const desk = new Desk();
  Object.assign(desk.environment, {
    PYTHON: pythonWith(["casadi", "numpy", "pyomo", "tqdm"]),
    PYTHONPATH: `${ROOT}python`,
    WEBIPM: "",
  });
  return desk;
}
