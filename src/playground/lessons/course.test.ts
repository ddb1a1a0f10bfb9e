import { readdirSync } from "node:fs";
import katex from "katex";
import { describe, expect, test, vi } from "vitest";
import { readOptions } from "../../model/options.ts";
import { readOtherOption } from "../../model/other-options.ts";
import { BRANCHES } from "../../model/solution.ts";

import { casesOf, findLesson, LESSONS } from "./course.ts";
import { parseMarkup } from "./markup.ts";
import { CASES, lessonProblem } from "../../testing/lessons.ts";

test("the markup parts paragraphs, and finds formulas, code, emphasis and links", () => {
  expect(parseMarkup("A $x^*$ and\n  {{ls}} [b](#c), *d* [e\n\n$$[y]\n z$$")).toEqual([
    [
      { kind: "text", text: "A " },
      { kind: "formula", text: "x^*" },
      { kind: "text", text: " and " },
      { kind: "code", text: "ls" },
      { kind: "text", text: " " },
      { kind: "link", text: "b", address: "#c" },
      { kind: "text", text: ", " },
      { kind: "emphasis", text: "d" },
      { kind: "text", text: " " },
      { kind: "text", text: "[e" },
    ],
    [{ kind: "display", text: "[y] z" }],
  ]);
});

describe.each(LESSONS)("the text of $name", (lesson) => {
  const { title, question, text, exercise, advice, source } = lesson;
  const piecesOf = (parts) => parts.flatMap((part) => parseMarkup(part).flat());
  const pieces = piecesOf([title, question, text, exercise, advice, source]);
  const captions = piecesOf(casesOf(lesson).map(({ caption }) => caption));

  test("has at most 300 words, counting a formula as one", () => {
    const plain = pieces.map(({ kind, text }) => (kind === "formula" || kind === "display" ? "x" : text));
    const paragraphs = [title, question, text, exercise, advice, source].flatMap(parseMarkup).length;
    expect(plain.join("").split(" ").length + paragraphs - 1).toBeLessThanOrEqual(300);
  });

  test("has a displayed formula, and all its formulas can be typeset", () => {
    expect(pieces.some(({ kind }) => kind === "display")).toBe(true);
    for (const { kind, text } of [...pieces, ...captions]) {
      if (kind === "text") expect(text).not.toMatch(/[$*{}[\]\\]/);
      if (kind === "formula" || kind === "display") {
        expect(katex.renderToString(text, { displayMode: kind === "display", strict: true })).toContain(
          "<math",
        );
      }
    }
  });

  test("links only to lessons and names only options that exist", () => {
    for (const piece of pieces) {
      if (piece.kind === "link" && piece.address.startsWith("#")) {
        expect(findLesson(piece.address.replace("#lesson=", ""))).toBeDefined();
      }
      if (piece.kind === "code" && /^(?!alpha_pr|inf_pr)\w+_/.test(piece.text)) {
        const [name, value = 1] = piece.text.split("=");
        expect(readOptions({ [name]: value }, readOtherOption).warnings).toEqual([]);
      }
    }
  });
});

test("each branch's colour links to a lesson with a case of that branch", async () => {
  vi.stubGlobal("matchMedia", () => new EventTarget());
  vi.stubGlobal("document", { documentElement: { dataset: {} } });
  const { LESSON_OF } = await import("../ui/BranchChip.tsx");
  expect(Object.values(LESSON_OF).filter((name) => !findLesson(name))).toEqual([]);
  for (const branch of BRANCHES) {
    expect(casesOf(findLesson(LESSON_OF[branch])!).map(({ subject }) => subject)).toContain(branch);
  }
});

test("every model but the loop has two variables, draws no warning and is shown", () => {
  const files = readdirSync("public/examples/lessons")
    .filter((file) => file !== "warm.mod")
    .sort();
  expect(files).toEqual([...new Set([...CASES.map(({ file }) => file), "batch.mod"])].sort());
  for (const file of files) {
    const { model, warnings } = lessonProblem(file);
    expect([file, model.variables.length, warnings]).toEqual([file, 2, []]);
  }
});

test.each(CASES)("the frame of $name keeps circles round", ({ frame: [x, y] }) => {
  expect((x[1] - x[0]) / (y[1] - y[0])).toBeCloseTo(4 / 3, 6);
});
