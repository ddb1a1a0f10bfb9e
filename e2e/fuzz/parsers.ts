/** Every reader of users' files, with samples to damage and words to damage them with. */
import { readdirSync, readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { FrameReader } from "../../src/cli/pipe/frames.ts";
import { readRequest } from "../../src/cli/pipe/requests.ts";
import { compile, readStarts, withBatch } from "../../src/node.ts";
import { readAmpl } from "../../src/language/ampl/index.ts";
import { InputError, type Model, type Result } from "../../src/index.ts";
import { Flight } from "../../src/library/script/flight.ts";
import { printoutOf, Transcript } from "../../src/library/script/outputs.ts";
import { manualExamples } from "../../src/testing/ampl.ts";
import { readNl } from "../../src/language/nl/read.ts";
import { writeNl } from "../../src/language/nl/write.ts";
import {
  analyzeAmpl,
  completionsAt,
  hoverAt,
  referencesAt,
  VOCABULARY,
} from "../../src/language/service/index.ts";
import { readNotes } from "../../src/language/notes.ts";
import { readTable } from "../../src/language/table/read.ts";
import { readWorkbook } from "../../src/language/table/workbook.ts";
import { sheetRows, workbookOf } from "../../src/testing/workbook.ts";
import { decodeText } from "../../src/language/text.ts";
import { explainLog } from "../../src/library/explain-log.ts";
import { readOptions } from "../../src/model/options.ts";
import { readOtherOption } from "../../src/model/other-options.ts";
import { optionsIn } from "../../src/playground/solver/files.ts";
import type { Random } from "./mutate.ts";

export interface Parser {
  readonly extension: string;
  readonly samples: readonly string[];
  readonly vocabulary: readonly string[];
  read(bytes: Buffer, random: Random): unknown;
}

const STUDIED = "param a {1..2} default 1; var x >= 0; minimize f: (x - a[1])^2; s.t. c: x <= a[2];";
const studied = compile({ model: STUDIED });
const LOGS = "src/testing/fixtures/logs";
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

const SCRIPTS = ["closed-loop.mod", "repeat-loop.mod", "display-results.mod", "data-after-solve.mod"]
  .map((name) => readFileSync(`src/testing/cases/${name}`, "utf8"))
  .concat(
    "model m; read a < numbers; repeat top { solve; shift x, c; fix x[1] := a; if c[1] > 0 then break top; } until solve_result = 'solved';",
    "include m\nfor {s in {'p', 'q'}} { solve; drop c[1]; printf {i in 1..2} '%s %5.2f\\n', s, x[i].rc; } display x, c.slack, {i in 1..2} (x[i], a);",
  );
const NAMED = [
  {
    name: "m",
    content: "param a; var x {1..2}; minimize f: x[1]^2; s.t. c {i in 1..2}: x[i] >= a; let a := 1;",
  },
  { name: "numbers", content: "1 2 3" },
];

/** Takes a few solves' way through the commands, with zeros for answers. */
function runScript(bytes: Buffer): void {
  const problem = compile({ model: bytes, name: "input", files: NAMED, instances: 1 });
  const answerTo = ({ variables, constraints }: Model): Result => {
    const [x, y] = [variables, constraints].map(({ length }) => new Float64Array(length));
    const arrays = { variables: x, lowerMultipliers: x, upperMultipliers: x, duals: y, constraintScales: y };
    return { instance: 0, status: "optimal", ...arrays } as Partial<Result> as Result;
  };
  if (!problem.model.script) return void printoutOf(problem, answerTo(problem.model));
  const flight = new Flight(problem, 0, new Transcript());
  for (let posed; flight.solves.length < 3 && (posed = flight.advance());)
    flight.accept(answerTo((posed.reshaped?.problem ?? problem).model));
  flight.result();
}

function askEditor(bytes: Buffer, random: Random): void {
  const text = decodeText(bytes);
  readNotes(text);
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

function readLog(bytes: Buffer): void {
  const said = JSON.stringify(explainLog(bytes, "input").map(({ findings }) => findings));
  if (said.includes("undefined")) throw new Error(`a sentence has a hole: ${said}`);
}

/** Most damage goes into a header of the right length, as little else would get past the lengths. */
function readFrames(header: Buffer, random: Random): void {
  const lengths = Buffer.from(Uint32Array.of(header.length, 32).buffer);
  const bytes = Buffer.concat([lengths, header, Buffer.alloc(32, 1)]);
  if (random(8) === 0) bytes[random(8)] = random(256);
  const [reader, cut] = [new FrameReader(), random(bytes.length)];
  for (const piece of [bytes.subarray(0, cut), bytes.subarray(cut)])
    for (const frame of reader.take(piece)) readRequest(frame);
  reader.end();
}

export const PARSERS: Readonly<Record<string, Parser>> = {
  ampl: {
    extension: ".mod",
    samples: models,
    vocabulary: amplWords,
    read: (bytes) => readAmpl([{ name: "input", text: decodeText(bytes) }]),
  },
  script: {
    extension: ".run",
    samples: SCRIPTS,
    vocabulary: [
      ...amplWords,
      ..."solve; include m numbers < solve_result .dual .ipopt_zL_in along '%*d'".split(" "),
    ],
    read: runScript,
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
  workbook: {
    extension: ".xml",
    samples: [
      sheetRows([
        ["start_x", "a", "note"],
        [1.5, ' t="b"><v>1</v>', ' t="s"><v>0</v>'],
        [-2, "1,5", ' s="1"><v>45355</v>'],
      ]),
    ],
    vocabulary: ['<row r="9">', "</row>", '<c r="ZZ9">', "</c>", "<v>1e300</v>", ' t="d"', ' s="1"', "&amp;"],
    // The sheet is damaged and then packed, as few changes to the archive would get past its unpacking.
    read: async (bytes) => readCells(Buffer.from(await readWorkbook(workbookOf(bytes.toString()), "input"))),
  },
  npz: {
    extension: ".npy",
    samples: [
      "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 2), }",
      "{'descr': '<U2', 'fortran_order': True, 'shape': (4,), }",
    ],
    vocabulary: ["True", "'>i2'", "'|b1'", "'|O'", "()", "0,", "99999999999,", "<U0", "<U99"],
    // The array's header is damaged, and then packed.
    read(header) {
      const npy = Buffer.concat([
        Buffer.from([0x93, ...Buffer.from("NUMPY"), 1, 0, header.length % 256, (header.length >> 8) % 256]),
        header,
        Buffer.alloc(32, 1),
      ]);
      return compile({ model: STUDIED, table: zipSync({ "a.npy": npy }), tableName: "input" });
    },
  },
  starts: {
    extension: ".csv",
    samples: [
      "instance,status,x,c.dual,x.lower_multiplier\n0,optimal,1.5,2,0\n",
      '{"instance":0,"variables":{"x":1},"duals":{"c":null}}\n',
    ],
    vocabulary: [",", "\n", '"', "{", "}", "null", "[]", "-1", "instance", "__proto__", "1e999"],
    read: (bytes) => withBatch(studied, { start: readStarts(studied, bytes, "input") }),
  },
  pipe: {
    extension: ".json",
    samples: [
      {
        kind: "compile",
        id: 1,
        path: "a.mod",
        text: STUDIED,
        data: [],
        set: { b: 1 },
        keep: ["x"],
        arrays: [["a", 1, 4]],
      },
      { kind: "solve", id: 1, instances: 2, backend: "cpu", workers: 1, seed: 0, arrays: [["a", 2, 2]] },
    ].map((header) => JSON.stringify(header)),
    vocabulary: ["null", "[]", "{}", "-1", "1e999", "0.5", '"-"', '"__proto__"', '"release"', ",", "[[]]"],
    read: readFrames,
  },
  options: {
    extension: ".opt",
    samples: ['# Tighter\ntol 1d-9\nmax_iter=50 # enough\r\nmu_strategy "adaptive"\n'],
    vocabulary: ["\n", "#", "=", '"', "tol", "constructor", "__proto__", "1e999"],
    read(bytes) {
      for (const [name, value] of Object.entries(optionsIn({ name: "input", text: decodeText(bytes) }))) {
        try {
          readOptions({ [name]: value }, readOtherOption);
        } catch (error) {
          // The file has become settings, so the place of a wrong one is its name.
          if (!(error instanceof InputError && error.message.includes(name.replace("resto.", ""))))
            throw error;
        }
      }
    },
  },
  log: {
    extension: ".txt",
    samples: readdirSync(LOGS).map((name) => readFileSync(`${LOGS}/${name}`, "utf8")),
    vocabulary: [
      "nan",
      "-inf",
      "e+999",
      "r",
      "R",
      "w",
      " F",
      "\n...\n",
      "EXIT: ",
      "Iterations....: 9",
      "\x1b[0m",
    ],
    read: readLog,
  },
};
