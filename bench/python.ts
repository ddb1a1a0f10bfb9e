/** `npm run bench:python`: the Python package beside CasADi's `map`, on one core. `-- --help` lists its flags. */
import { spawnSync } from "node:child_process";
import { clientDesk } from "../e2e/tools/client.ts";
import { ROOT } from "../src/testing/cli.ts";

const desk = clientDesk();
const words = [`${ROOT}bench/throughput/casadi_map.py`, ...process.argv.slice(2)];
process.exitCode =
  spawnSync(desk.environment.PYTHON!, words, { env: desk.environment, stdio: "inherit" }).status ?? 1;
desk.remove();
