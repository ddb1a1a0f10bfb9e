import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { RecordedIterate } from "../../src/runtime/trace/parity.ts";
import { compileNl, ONLY_INSTANCE, STRATEGIES, type Reference, type Traced } from "./reference.ts";
import { readRows } from "./samples.ts";

/** CI's test problems, with runs of IPOPT 3.14.15 that read them through AMPL's own library. */
export const RECORDS = "../shared";

/** What the README says of the paper's start. */
export const PAPER_WITHIN = 1e-10;

export function readIterates(path: string): RecordedIterate[] {
  return gunzipSync(readFileSync(path))
    .toString()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

function traced(record: string): Traced {
  const [name, strategy] = record.split(".");
  return {
    name: `${name}.${strategy}`,
    within: name === "nav-4-4" ? PAPER_WITHIN : undefined,
    request: () => ({
      compiled: compileNl(
        `${RECORDS}/${name.startsWith("nav") ? "quadrotor/nl" : "corpus/small"}/${name}.nl`,
      ),
      instance: ONLY_INSTANCE,
      options: { mu_strategy: strategy },
      reference: readIterates(`${RECORDS}/traces/${record}`),
    }),
  };
}

export const RECORDED: Reference = {
  traceSets: () => [
    {
      title: "recorded solves",
      traces: readdirSync(`${RECORDS}/traces`)
        .filter((name) => name.endsWith(".gz"))
        .map(traced),
      least: { cpu: [0.9, 0.975], "gpu sample": [0.99, 0.94], "gpu all": [0.75, 0.79] },
    },
  ],
  answers: (size, names) =>
    readRows(`${RECORDS}/corpus/${size}/expected.csv`)
      .filter(({ name }) => names.includes(name))
      .flatMap((row) =>
        STRATEGIES.filter((strategy) => row[`${strategy}_status`] === "optimal").map((strategy) => ({
          name: row.name,
          file: `${RECORDS}/corpus/${size}/${row.name}.nl`,
          strategy,
          objective: Number(row[`${strategy}_objective`]),
          iterations: Number(row[`${strategy}_iterations`]),
          isStable: row[`${strategy}_stable`] === "yes",
        })),
      ),
};
