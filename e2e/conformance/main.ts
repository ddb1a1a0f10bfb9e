// Compares the solver with IPOPT's recorded results in ../shared, and prints the tables of docs/conformance.md.
//   npm run conformance -- [--gpu none|sample|all] [--no-cpu] [--only parity|corpus|quadrotor]
import { parseArgs } from "node:util";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { Floors } from "./floors.ts";
import { CPU_PLAN, gpuPlan, type Plan } from "./plan.ts";

const { values } = parseArgs({
  options: {
    gpu: { type: "string", default: "sample" },
    "no-cpu": { type: "boolean" },
    only: { type: "string" },
  },
});
const floors = new Floors();

async function run(kind: "cpu" | "gpu", plan: Plan): Promise<void> {
  const backend = await openNodeBackend(kind);
  for (const [part, check] of Object.entries(plan))
    if ((values.only ?? part) === part) await check(backend, floors);
  backend.close();
}

if (!values["no-cpu"]) await run("cpu", CPU_PLAN);
if (values.gpu !== "none") await run("gpu", gpuPlan(values.gpu === "all"));
if (floors.missed.length > 0) process.exitCode = 1;
