// Compares the solver with IPOPT, and prints the tables of docs/conformance.md.
import { existsSync } from "node:fs";
import { Command, Option } from "commander";
import { printNote } from "../../bench/throughput/markdown.ts";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { Floors } from "./floors.ts";
import { liveReference } from "./live.ts";
import { PARTS } from "./plan.ts";
import { problemsIn } from "./problems.ts";
import { RECORDED, RECORDS } from "./recorded.ts";
import type { Reference, Scope } from "./reference.ts";

const command = new Command("npm run conformance --")
  .option("--corpus <folder>", "a checkout of the public test problems, which CasADi's IPOPT then solves too")
  .addOption(
    new Option("--gpu <share>", "how much the GPU is given")
      .choices(["none", "sample", "all"])
      .default("sample"),
  )
  .option("--no-cpu", "leave out the CPU")
  .addOption(new Option("--only <part>").choices(Object.keys(PARTS)))
  .parse();
const { corpus, gpu, cpu, only } = command.opts();

function chooseReference(): Reference {
  if (corpus) {
    const folder = problemsIn(corpus);
    return liveReference(
      folder ??
        command.error(
          `${corpus} does not hold the test problems: docs/conformance.md says what to check out.`,
        ),
    );
  }
  if (!existsSync(`${RECORDS}/traces`)) return liveReference();
  printNote(`IPOPT's answers are the recorded ones in ${RECORDS}.`);
  return RECORDED;
}

const [reference, floors] = [chooseReference(), new Floors()];
const scopes = [cpu ? "cpu" : [], gpu === "none" ? [] : `gpu ${gpu}`].flat() as Scope[];
for (const scope of scopes) {
  const backend = await openNodeBackend(scope === "cpu" ? "cpu" : "gpu");
  for (const [part, check] of Object.entries(PARTS)) {
    if ((only ?? part) === part) await check({ backend, scope, reference, floors });
  }
  backend.close();
}
for (const figure of floors.missed) console.error(`Below its floor: ${figure}`);
if (floors.missed.length > 0) process.exitCode = 1;
