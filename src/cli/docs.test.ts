import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { format, resolveConfig } from "prettier";
import { afterAll, expect, test } from "vitest";
import { COMPILER_LIMITS } from "../compiler/limits.ts";
import { MOST_INSTANCES } from "../index.ts";
import { LIMITS } from "../language/limits.ts";
import { LOG_LIMITS } from "../language/log/read.ts";
import { NL_LIMITS } from "../language/nl/header.ts";
import { TABLE_LIMITS } from "../language/table/limits.ts";
import { MOST_SHARDS, MOST_WORKERS } from "./arguments.ts";
import { MOST_INPUT_BYTES } from "./files.ts";
import { optionTables } from "./options.ts";
import { FRAME_LIMITS } from "./pipe/frames.ts";
import { createProgram } from "./program.ts";
import { blocksOf, Desk, ROOT } from "../testing/cli.ts";

const desk = new Desk();
afterAll(() => desk.remove());

const pathOf = (page) => `${ROOT}docs/${page}`;
const textOf = (page) => readFileSync(pathOf(page), "utf8");

/** Runs a page's examples in order. A `text` block is a part of what the one before it prints; ... is anything. */
function runExamples(page, scriptOf) {
  desk.writeFilesOf(page);
  let printed;
  for (const block of blocksOf(page)) {
    if (scriptOf(block)) printed = desk.must(scriptOf(block));
    if (block.language !== "text") continue;
    const parts = block.text.trim().split(/\n?\.\.\.\n?/);
    expect(printed).toMatch(new RegExp(parts.map((part) => part.replace(/[^\w\s]/g, "\\$&")).join("[^]*")));
  }
  expect(printed).toBeDefined();
}

// The examples with a label need Python or GNU parallel, and run in e2e/checks/.
test.each(["command-line.md", "datasets.md"])("the examples of %s work", (page) => {
  desk.writeFilesOf("command-line.md");
  runExamples(page, ({ language, label, text }) => language === "sh" && !label && text);
});

test("the examples of getting-started.md work", () => {
  runExamples(
    "getting-started.md",
    ({ language, text }) => language === "sh" && text.replaceAll("npm run -s webipm --", "webipm"),
  );
});

test.each(["library.md", "../README.md"])("the examples of %s work", (page) => {
  desk.write("node_modules/webipm/package.json", '{ "type": "module", "exports": "./index.js" }');
  desk.write("node_modules/webipm/index.js", `export * from "${pathToFileURL(`${ROOT}src/node.ts`)}";`);
  const loader = `${ROOT}node_modules/tsx/dist/loader.mjs`;
  runExamples(page, ({ language, label }) => language === "js" && `node --import '${loader}' ${label}`);
});

test("command-line.md lists every flag of solve", () => {
  const { options } = createProgram(() => {}).commands.find((command) => command.name() === "solve");
  const listed = [...textOf("command-line.md").matchAll(/^\| `(--[\w-]+)/gm)].map(([, flag]) => flag);
  expect(listed.sort()).toEqual(options.map(({ long }) => long).sort());
});

test("options.md is in step with the solver; `npm run docs` writes it", async () => {
  const page = pathOf("options.md");
  const text = textOf("options.md").replace(/(?<=<!-- Written by .* -->\n)[^]*/, () => `\n${optionTables()}`);
  await expect(await format(text, { ...(await resolveConfig(page)), filepath: page })).toMatchFileSnapshot(
    page,
  );
});

test.each([
  ["Models", Object.values(LIMITS).map(({ most }) => most)],
  ["Compiling", Object.values(COMPILER_LIMITS)],
  [".nl files", Object.values(NL_LIMITS)],
  ["Tables", Object.values(TABLE_LIMITS)],
  ["IPOPT's logs", Object.values(LOG_LIMITS)],
  ["Requests from Python", Object.values(FRAME_LIMITS)],
  ["Batches", [MOST_INSTANCES, MOST_INPUT_BYTES, MOST_WORKERS, MOST_SHARDS]],
])("limits.md states the limits on %s", (heading, limits) => {
  const section = textOf("limits.md")
    .split("\n## ")
    .find((part) => part.startsWith(heading));
  const stated = [...section.matchAll(/^\| ([\d,]+)( MB)?/gm)].map(
    ([, n, unit]) => n.replaceAll(",", "") * (unit ? 2 ** 20 : 1),
  );
  expect(stated).toEqual(limits);
});
