/** For each stated limit, input that is just past it or far past it, and the words of its refusal. */
import { MOST_SHARDS, MOST_WORKERS } from "../../src/cli/arguments.ts";
import { MOST_INPUT_BYTES } from "../../src/cli/files.ts";
import { COMPILER_LIMITS } from "../../src/compiler/limits.ts";
import { MOST_INSTANCES } from "../../src/index.ts";
import { LIMITS, type Limit } from "../../src/language/limits.ts";
import { LOG_LIMITS } from "../../src/language/log/read.ts";
import { NL_LIMITS } from "../../src/language/nl/header.ts";
import { TABLE_LIMITS } from "../../src/language/table/limits.ts";
import { MOST_OPERATIONS } from "../../src/library/script/compiled-pilot.ts";
import { MOST_REPEATED_SOLVES } from "../../src/library/script/flight.ts";

export interface LimitCase {
  readonly name: string;
  readonly files: () => Readonly<Record<string, string>>;
  /** `solve`, unless it is given. */
  readonly command?: string;
  /** What follows the command. */
  readonly words: string;
  /** A part of the message. */
  readonly refusal: string;
}

const SMALL = "param a default 1; var x; minimize f: (x - a)^2;\n";

function many(count: number, item: (i: number) => string): string {
  return Array.from({ length: count }, (_, i) => item(i)).join("");
}

function modelCase(name: string, text: () => string, refusal: string): LimitCase {
  return { name, files: () => ({ "big.mod": text(), "empty.txt": "" }), words: "big.mod", refusal };
}

const TEXTS: Readonly<Record<Limit, (past: number) => string>> = {
  characters: (past) => SMALL + " ".repeat(past),
  tokens: (past) => `var x; minimize f: ${"x+".repeat(past / 2 + 1)}x;`,
  names: (past) => many(past, (i) => `param p${i};\n`) + SMALL,
  drawingLines: (past) => SMALL + "#@ point (x, x)\n".repeat(past),
  nesting: () => `var x; minimize f: ${"(".repeat(500_000)}x${")".repeat(500_000)};`,
  dimension: (past) => `var x {${Array(past).fill("1..1")}};`,
  calls: () => "function f(n) = f(n + 1); var x; minimize g: f(x);",
  locals: (past) => `function f() { ${many(past, (i) => `let a${i} := 1; `)} return 1; } ${SMALL}`,
  entries: () => "function f(v) = f([v, v]); var x; minimize g: f(x);",
  substeps: (past) => `function f(x) = -x; var x; minimize g: rk4(f(x), 1, ${past});`,
  members: () => "set S := 1..1e5 cross 1..1e5; var x {S};",
  stored: () =>
    "set S {k in 1..40} := setof {i in 1..1e5} k * i; var x; minimize f: x^2 * sum {k in 1..40} card(S[k]);",
  stringLength: () =>
    "param s {i in 0..99} symbolic := if i = 0 then 'a' else s[i-1] & s[i-1]; var x {{s[99]}};",
  optionLength: (past) => `${SMALL} option ipopt_options '${"a".repeat(past)}';`,
  variables: () => "var x {1..1000, 1..1000};",
  constraints: () => "var x; s.t. c {i in 1..1000, j in 1..1000}: x^2 >= -i;",
  parameters: () => "var x; minimize f: x^2 + x * sum {i in 1..1000, j in 1..1000} Uniform01();",
  drawingItems: () => `${SMALL}#@ point {i in 1..1000, j in 1..1000} (x, i)\n`,
  operations: () => "var x; minimize f: sum {i in 1..1e4, j in 1..1e4} sin(x + i + j / 1e5);",
  files: (past) => SMALL + "include empty.txt;\n".repeat(past),
  instructions: (past) => `${SMALL} for {i in 1..2, j in 1..${past}} solve;`,
  passes: () => `${SMALL} repeat { }`,
  steps: () => "var x; minimize f: x^2 + sum {i in 1..1e5, j in 1..1e5, k in 1..1e5: i + j < 0} 1;",
};

/** Sparse blocks whose graphs have no small separators, so that their factors fill in. */
function tangled(blocks: number, size: number): string {
  const indices = `b in 1..${blocks}, i in 0..${size - 1}`;
  const product = [1, 7, 17, 43, 131, 173].map((k) => `x[b, (${k} * i + ${k ** 2}) mod ${size}]`).join(" * ");
  return `var x {${indices}}; minimize f: sum {${indices}} ${product};`;
}

const COMPILED: Readonly<Record<keyof typeof COMPILER_LIMITS, readonly [string, string]>> = {
  derivativeWork: [
    "var x {0..499}; var y {i in 0..30000} = if i = 0 then 1 else sin(y[i-1] * x[i mod 500]); minimize f: y[30000];",
    "its derivatives take more than",
  ],
  hessianTerms: [
    "var x {1..260, 1..200}; s.t. c {k in 1..260}: (sum {i in 1..200} x[k,i])^2 <= 1;",
    "its Hessian has more than",
  ],
  fill: [tangled(250, 251), "fill in to more than"],
  factorWork: ["var x {1..3100}; minimize f: (sum {i in 1..3100} x[i])^2;", "factoring its KKT matrix"],
};

function nlText(variables: number, objective: string): string {
  const header = `g3 1 1 0\n${variables} 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\n`;
  return `${header}O0 0\n${objective}b\n3\nG0 1\n0 0\n`;
}

const NL_TEXTS: Readonly<Record<keyof typeof NL_LIMITS, (past: number) => string>> = {
  bytes: (past) => nlText(1, "v0\n") + "\n".repeat(past),
  size: () => nlText(2_000_000_000, "v0\n"),
  operations: (past) => nlText(1, `${"o41\n".repeat(past)}v0\n`),
  terms: (past) =>
    nlText(
      1,
      `o54\n1000\n${`o54\n${Math.ceil(past / 1000)}\n${"v0\n".repeat(Math.ceil(past / 1000))}`.repeat(1000)}`,
    ),
};

const TABLES: Readonly<Record<keyof typeof TABLE_LIMITS, (past: number) => string>> = {
  bytes: (past) => `a,note\n1,${"x".repeat(past)}\n`,
  rows: (past) => `a\n${"1\n".repeat(past)}`,
  cells: (past) => `a,b,c,d,e,f,g,h,i,j\n${"1,2,3,4,5,6,7,8,9,0\n".repeat(past / 10 + 1)}`,
  columns: (past) => `a${many(past, (i) => `,c${i}`)}\n1${",1".repeat(past)}\n`,
};

const LOGS: Readonly<Record<keyof typeof LOG_LIMITS, (past: number) => string>> = {
  bytes: (past) => "\n".repeat(past),
  rows: (past) => many(past, (i) => `${i} 1.0e+00 1.0e+00 1.0e+00 -1.0 1.0e+00 - 1.0e+00 1.0e+00f 1\n`),
  solves: (past) => "EXIT: Optimal Solution Found.\n".repeat(past),
};

function stated(limit: string, most: number): string {
  return `limit of ${limit === "bytes" ? `${most >> 20} MB` : most}`;
}

function flagCase(flag: string, value: string, most: number): LimitCase {
  const files = (): Record<string, string> => ({ "small.mod": SMALL });
  return { name: flag, files, words: `small.mod ${flag} ${value}`, refusal: `limit is ${most}` };
}

export const LIMIT_CASES: readonly LimitCase[] = [
  ...Object.entries(LIMITS).map(([limit, { most, what }]) =>
    modelCase(
      `model: ${limit}`,
      () => TEXTS[limit as Limit](most + 1),
      `${most.toLocaleString("en")} ${what}`,
    ),
  ),
  ...Object.entries(COMPILED).map(([limit, [text, refusal]]) =>
    modelCase(`compiler: ${limit}`, () => text, refusal),
  ),
  ...Object.entries(NL_LIMITS).map(([limit, most]) => ({
    name: `.nl: ${limit}`,
    files: () => ({ "big.nl": NL_TEXTS[limit as keyof typeof NL_LIMITS](most + 1) }),
    words: "big.nl",
    refusal: stated(limit, most),
  })),
  ...Object.entries(TABLE_LIMITS).map(([limit, most]) => ({
    name: `table: ${limit}`,
    files: () => ({ "small.mod": SMALL, "big.csv": TABLES[limit as keyof typeof TABLE_LIMITS](most + 1000) }),
    words: "small.mod --table big.csv",
    refusal: stated(limit, most),
  })),
  ...Object.entries(LOG_LIMITS).map(([limit, most]) => ({
    name: `log: ${limit}`,
    files: () => ({ "big.log": LOGS[limit as keyof typeof LOG_LIMITS](most + 1) }),
    command: "explain",
    words: "big.log",
    refusal: limit === "bytes" ? stated(limit, most) : `limit of ${most.toLocaleString("en")} ${limit}`,
  })),
  modelCase(
    "compiler: a long sum squared",
    () => "var x {1..50000}; minimize f: (sum {i in 1..50000} x[i])^2;",
    "its Hessian has more than",
  ),
  modelCase(
    "compiler: a grid in three dimensions",
    () => "var x {1..28000}; minimize f: sum {i in 1..27000, k in {1, 30, 900}} x[i] * x[i+k];",
    "its KKT matrix",
  ),
  modelCase("compiler: a tangled graph", () => tangled(1, 20_011), "its KKT matrix"),
  modelCase(
    "script: operations",
    () => `${SMALL} solve; repeat { let a := a + 1; } solve;`,
    `${MOST_OPERATIONS.toLocaleString("en")} operations`,
  ),
  modelCase(
    "script: solves",
    () => `${SMALL} repeat { solve; }`,
    `${MOST_REPEATED_SOLVES.toLocaleString("en")} solves`,
  ),
  modelCase("option instances", () => `${SMALL} option instances 1e12;`, stated("instances", MOST_INSTANCES)),
  { name: "endless input", files: () => ({}), words: "<(yes)", refusal: stated("bytes", MOST_INPUT_BYTES) },
  flagCase("--instances", "1e12", MOST_INSTANCES),
  flagCase("--workers", "100000", MOST_WORKERS),
  flagCase("--shard", "1/99999999999", MOST_SHARDS),
];
