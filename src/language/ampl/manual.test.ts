import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../model/source.ts";
import { analyzeAmpl, completionsAt, hoverAt } from "../service/index.ts";
import { FUNCTION_NAMES, UNSUPPORTED_NAMES } from "./builtins.ts";
import { manualExamples, read } from "../../testing/ampl.ts";

const manual = readFileSync("docs/language.md", "utf8");
const examples = manualExamples();

test.each(examples.map((text) => [text.split("\n")[0], text]))("%s is read without a warning", (_, text) => {
  expect(read(text).warnings).toEqual([]);
});

test("the manual names every function", () => {
  const refused = [...UNSUPPORTED_NAMES].filter(([, reason]) => reason !== "scripts").map(([name]) => name);
  for (const name of [...FUNCTION_NAMES, ...refused]) expect(manual).toContain(`\`${name}\``);
});

test("a mutated or truncated model is read, or refused at a place in it", () => {
  const split = (text) => text.match(/\w+|\s+|./gs);
  const word = fc.oneof(
    fc.constant(""),
    fc.constantFrom(...new Set(examples.flatMap(split))),
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), word), { maxLength: 3, minLength: 1 });
  const property = fc.property(
    fc.constantFrom(...examples),
    edits,
    fc.option(fc.nat(800), { freq: 2 }),
    (example, changes, length) => {
      const words = split(example);
      for (const [place, replacement] of changes) words[place % words.length] = replacement;
      const text = words.join("").slice(0, length ?? undefined);
      const analysis = analyzeAmpl([{ text }]);
      const position = { line: 1 + (changes[0][0] % 20), column: 7 };
      hoverAt(analysis, position);
      completionsAt(analysis, position);
      try {
        read(text);
        expect(analysis.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.span.line).toBeLessThanOrEqual(text.split(/\r\n?|\n/).length);
      }
    },
  );
  fc.assert(property, { seed: 4, numRuns: 400 });
});
