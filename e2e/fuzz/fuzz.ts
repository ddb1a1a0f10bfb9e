import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { InputError } from "../../src/model/source.ts";
import { mutate, pick, seededRandom, type Random } from "./mutate.ts";
import { PARSERS, type Parser } from "./parsers.ts";

const HANG_MILLISECONDS = 20_000;
const MOST_FAILURES = 10;
const FAILURES = ".cache/fuzz";

export interface Tally {
  read: number;
  refused: number;
  /** Each names the file that keeps its input. */
  readonly failures: string[];
}

/** What went wrong, if anything did. */
async function trial(parser: Parser, input: Buffer, random: Random): Promise<"read" | "refused" | Error> {
  try {
    await runInNewContext("run()", { run: () => parser.read(input, random) }, { timeout: HANG_MILLISECONDS });
    return "read";
  } catch (error) {
    if (!(error instanceof InputError)) return error as Error;
    // A fault of a whole file, or of a binary one, has no line; its message names the file.
    return error.span || error.message.includes("input")
      ? "refused"
      : new Error(`no place: ${error.message}`);
  }
}

/** Feeds a parser mutations of its samples and of `files`, for as long as `goesOn` says. */
export async function fuzz(
  name: string,
  seed: number,
  goesOn: (trials: number) => boolean,
  files: readonly string[] = [],
): Promise<Tally> {
  const parser = PARSERS[name];
  const random = seededRandom(seed);
  const samples = [
    ...parser.samples.map((text) => Buffer.from(text)),
    ...files.filter((file) => file.endsWith(parser.extension)).map((file) => readFileSync(file)),
  ];
  const tally: Tally = { read: 0, refused: 0, failures: [] };
  for (let trials = 0; goesOn(trials) && tally.failures.length < MOST_FAILURES; trials++) {
    const input = mutate(pick(samples, random), pick(samples, random), parser.vocabulary, random);
    const outcome = await trial(parser, input, random);
    if (typeof outcome === "string") {
      tally[outcome]++;
      continue;
    }
    const file = `${FAILURES}/${name}-${seed}-${tally.failures.length + 1}${parser.extension}`;
    mkdirSync(FAILURES, { recursive: true });
    writeFileSync(file, input);
    tally.failures.push(`${file}: ${outcome.stack}`);
  }
  return tally;
}
