import { describe, expect, test } from "vitest";
import { checkGoals, compile, openCpuBackend, solveAll } from "../index.ts";
import { MOST_NOTE_CHARACTERS, readNotes } from "../language/notes.ts";

/** Instance i of 10 ends at x = i, y = 2, with a cost of 1. */
const MODEL = `
  option instances 10;
  param instance default 0;
  param reach default 2, >= 0, <= 9;
  var x; var y <= reach;
  var sum_of_both = x + y;
  minimize cost: (x - instance)^2 + (y - 3)^2;
`;
const backend = openCpuBackend();

async function outcomesOf(goals, settings = {}) {
  const problem = compile({ model: MODEL + goals, ...settings });
  const results = await solveAll(problem, { backend });
  return { problem, results, outcomes: checkGoals(problem, results) };
}

describe("a goal", () => {
  test.each([
    ["", 10, true],
    ["(x <= 4.5)", 5, false],
    ["(x <= 4.5) share (0.5)", 5, true],
    ["(x <= 4.5) share (0.51)", 5, false],
    ["(x >= 1.5, sum_of_both <= 6.5)", 3, false],
    ["(x < 0.5 or x > 8.5)", 2, false],
    ["(abs(cost - 1) <= 1e-6 and abs(x - instance) < 1e-6 and y > reach - 1e-6)", 10, true],
    ["(forall {k in 1..3} x > k + 0.5)", 6, false],
    ["(sqrt(x - 4.5) >= 0)", 5, false],
    ["iterations (1)", 0, false],
    ["iterations (50)", 10, true],
    ['status "infeasible"', 0, false],
    ['avoids "restoration"', 10, true],
    ['takes "restoration"', 0, false],
  ])("%s is met by %i instances", async (rest, count, isMet) => {
    const { problem, outcomes } = await outcomesOf(`#@ goal "So" ${rest}`);
    expect([problem.warnings, problem.model.drawings]).toEqual([[], []]);
    expect(outcomes).toMatchObject([{ text: "So", count, isMet }]);
  });

  test("asks for a solved instance, unless it names a status", async () => {
    const goals = '#@ goal "a" (x <= 100)\n#@ goal "b" status "iteration-limit"';
    const { outcomes } = await outcomesOf(goals, { options: { max_iter: 1 } });
    expect(outcomes.map(({ isMet }) => isMet)).toEqual([false, true]);
  });

  test("is not met by a part of the batch, and names its first miss", async () => {
    const { problem, results, outcomes } = await outcomesOf('#@ goal "a"\n#@ goal "b" (x < 6.5)');
    expect(outcomes.map(({ firstMiss }) => firstMiss)).toEqual([undefined, 7]);
    expect(checkGoals(problem, results.slice(1))[0]).toMatchObject({ count: 9, needed: 10, isMet: false });
  });

  test.each([
    ['"So" (gone <= 1)', /gone/],
    ['"So" avoids "restauration"', /Did you mean "restoration"/],
    ['"So" share (90)', /at most 1, not 90/],
    ['"So" iterations (x)', /fixed number/],
    ["So", /what the goal is, in quotes/],
  ])("%s stays in the list, unmet, with a warning", async (rest, reason) => {
    const { problem, outcomes } = await outcomesOf(`#@ goal ${rest}`);
    expect(outcomes).toMatchObject([{ text: "So", isBroken: true, isMet: false }]);
    expect(problem.warnings).toMatchObject([{ message: expect.stringMatching(reason), span: { line: 8 } }]);
    expect(problem.warnings[0].message).toMatch(/^this goal cannot be checked/);
  });
});

describe("notes", () => {
  test.each(["\n", "\r\n", "\r"])(
    "are the #> lines, under their first heading, with line ends of %j",
    (end) => {
      const text = "# plain\n#> # Title\n#>\n#> One\n  #>   - two\nvar x; #> no\n#>no\n#> Three";
      expect(readNotes(text.replaceAll("\n", end))).toEqual({
        title: "Title",
        markdown: "One\n  - two\n\nThree\n",
        isCut: false,
      });
    },
  );

  test("may be absent, have no title, or be too long", () => {
    expect(readNotes("var x;\n#>\n")).toBeUndefined();
    expect(readNotes("#> Just this")).toMatchObject({ title: undefined, markdown: "Just this\n" });
    const long = readNotes("#> word\n".repeat(1e5))!;
    expect([long.isCut, long.markdown.length]).toEqual([true, MOST_NOTE_CHARACTERS]);
  });
});
