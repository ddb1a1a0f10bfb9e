/**
 * npm run fuzz -- [--parser ampl|editor|nl|table] [--seconds 10] [--seed 1] [FILE...]
 *
 * Feeds each parser mutated and truncated files. It must read them or refuse them with a place, in time.
 * Files (.mod, .nl, .csv) are added to the samples. Inputs that fail are kept in .cache/fuzz/.
 */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { runInNewContext } from "node:vm";
import { readAmpl } from "../src/language/ampl/index.ts";
import { manualExamples } from "../src/testing/ampl.ts";
import { readNl } from "../src/language/nl/read.ts";
import { writeNl } from "../src/language/nl/write.ts";
import {
  analyzeAmpl,
  completionsAt,
  hoverAt,
  referencesAt,
  VOCABULARY,
} from "../src/language/service/index.ts";
import { readTable } from "../src/language/table/read.ts";
import { decodeText } from "../src/language/text.ts";
import { InputError } from "../src/model/source.ts";
import { mutate, pick, seededRandom, type Random } from "./mutate.ts";

interface Parser {
  readonly extension: string;
  readonly samples: readonly string[];
  readonly vocabulary: readonly string[];
  read(bytes: Buffer, random: Random): void;
}

const HANG_MILLISECONDS = 20_000;
const FAILURES = ".cache/fuzz";

const models = [
  ...manualExamples(),
  ...readdirSync("public/examples")
    .filter((name) => name.endsWith(".mod"))
    .map((name) => readFileSync(`public/examples/${name}`, "utf8")),
];
const amplWords = [
  ...Object.values(VOCABULARY).flat(),
  ..."{ } [ ] ( ) , ; : := .. << >> * ^ & . (tr) {} 'a' x.lb Reals interval[0,1] Uniform01() to_come".split(
    " ",
  ),
];

function smallNlFiles(): string[] {
  return models
    .map((text) => readAmpl([{ text }]))
    .filter(({ variables }) => variables.length < 50)
    .map(
      (model) =>
        writeNl(
          model,
          model.parameters.map(({ value }) => value),
        ).nl,
    );
}

function askEditor(bytes: Buffer, random: Random): void {
  const text = decodeText(bytes);
  const analysis = analyzeAmpl([{ text }]);
  const lines = text.split("\n").length;
  for (let question = 0; question < 10; question++) {
    const position = { line: 1 + random(lines), column: 1 + random(40) };
    for (const ask of [hoverAt, completionsAt, referencesAt]) ask(analysis, position);
  }
}

function readCells(bytes: Buffer): void {
  const table = readTable(bytes, { file: "input", parameters: ["start_x", "speed", "a"] });
  for (const column of table.columns) if (column.parameter) column.numbers();
}

const PARSERS: Readonly<Record<string, Parser>> = {
  ampl: {
    extension: ".mod",
    samples: models,
    vocabulary: amplWords,
    read: (bytes) => readAmpl([{ name: "input", text: decodeText(bytes) }]),
  },
  editor: { extension: ".mod", samples: models, vocabulary: amplWords, read: askEditor },
  nl: {
    extension: ".nl",
    samples: smallNlFiles(),
    vocabulary:
      "\nC0 \nO0 \nV9 \nS0 \nF0 \nr \nb \nx1 \nd1 \nk1 \nJ0 \nG0 \no54 \no35 \no11 \nv7 \nn1 \nh3:abc".split(
        " ",
      ),
    read: (bytes) => readNl(bytes, { file: "input" }),
  },
  table: {
    extension: ".csv",
    samples: [
      'start_x,speed,note\n-1.5,1200.25,a\n2e-3,3,"b, c"\n',
      "sep=;\r\nTrial 4\r\n\r\n;Start X;a[1]\r\n0;−1,5;1.200,25\r\n1;2;3\r\n",
      "\ufeffstart_x\tspeed\n1\t2\n\n3\t4",
    ],
    vocabulary: [",", ";", "\t", "\n", '""', "sep=,", "start_x", "a[", "1,5", "1.000", "50%", "#N/A"],
    read: readCells,
  },
};

/** What went wrong, if anything did. */
function trial(parser: Parser, input: Buffer, random: Random): "read" | "refused" | Error {
  try {
    runInNewContext("run()", { run: () => parser.read(input, random) }, { timeout: HANG_MILLISECONDS });
    return "read";
  } catch (error) {
    if (!(error instanceof InputError)) return error as Error;
    // A fault of a whole file, or of a binary one, has no line; its message names the file.
    return error.span || error.message.includes("input")
      ? "refused"
      : new Error(`no place: ${error.message}`);
  }
}

function fuzz(name: string, files: readonly string[], seconds: number, seed: number): void {
  const parser = PARSERS[name];
  const random = seededRandom(seed);
  const samples = [
    ...parser.samples.map((text) => Buffer.from(text)),
    ...files.filter((file) => file.endsWith(parser.extension)).map((file) => readFileSync(file)),
  ];
  const counts = { read: 0, refused: 0, failed: 0 };
  for (const end = Date.now() + 1000 * seconds; Date.now() < end && counts.failed < 10;) {
    const input = mutate(pick(samples, random), pick(samples, random), parser.vocabulary, random);
    const outcome = trial(parser, input, random);
    if (typeof outcome === "string") {
      counts[outcome]++;
      continue;
    }
    const file = `${FAILURES}/${name}-${seed}-${++counts.failed}${parser.extension}`;
    mkdirSync(FAILURES, { recursive: true });
    writeFileSync(file, input);
    console.error(`${file}: ${outcome.stack}`);
    process.exitCode = 1;
  }
  console.log(`${name}: ${counts.read} read, ${counts.refused} refused, ${counts.failed} failed`);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    parser: { type: "string", multiple: true, default: Object.keys(PARSERS) },
    seconds: { type: "string", default: "10" },
    seed: { type: "string", default: "1" },
  },
});
for (const name of values.parser) {
  if (!Object.hasOwn(PARSERS, name)) throw new Error(`--parser is one of ${Object.keys(PARSERS).join(", ")}`);
  fuzz(name, positionals, Number(values.seconds), Number(values.seed));
}
