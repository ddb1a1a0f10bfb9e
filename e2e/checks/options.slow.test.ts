/** Every option that real IPOPT lists is known, with its range and its default; and no value hangs a solve. */
import { afterAll, expect, test } from "vitest";
import { OPTION_SPECS } from "../../src/model/option-table.ts";
import { intervalOf, optionValue, readOptions } from "../../src/model/options.ts";
import { readOtherOption, VARIANTS } from "../../src/model/other-options.ts";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { branchingProblem, solutionsOf } from "../../src/testing/solver/jobs.ts";
import { optionManualOfIpopt } from "../tools/casadi.ts";

const read = (name, value) => readOptions({ [name]: value }, readOtherOption);

function isTaken(name, value) {
  try {
    return Boolean(read(name, value));
  } catch {
    return false;
  }
}

const numberIn = (text) =>
  Number(text.replace(/(?:(\S+) &middot; )?10<sup>(.*)<\/sup>/, (_, a = 1, b) => `${a}e${b}`));

function parseEntry(entry) {
  const [name] = entry.split("\n");
  const word = /default value for this string option is "(.*)"/.exec(entry);
  if (word) {
    const listed = /Possible values: (.*)/.exec(entry)?.[1].split(", ");
    return { name, usual: word[1], choices: listed ?? entry.match(/(?<=^ - )[^:\s]+/gm) };
  }
  const [, type, range, usual] = /range for this (\w+) option is (.*) and its default value is (.*)\.$/m.exec(
    entry,
  );
  const ends = [
    { inwards: 1, found: new RegExp(`^(?<at>\\S+) (?<sign><|&le;) ${name}`).exec(range) },
    { inwards: -1, found: new RegExp(`${name} (?<sign><|&le;) (?<at>\\S+)$`).exec(range) },
  ].map(({ inwards, found }) => ({
    inwards,
    at: found && numberIn(found.groups.at),
    isIn: found?.groups.sign === "&le;",
  }));
  return { name, usual: numberIn(usual), isWhole: type === "integer", ends };
}

const listed = optionManualOfIpopt().split("\\anchor OPT_").slice(1).map(parseEntry);

/** Pairs of a value and whether IPOPT takes it. */
function probesOf({ usual, choices, isWhole, ends }) {
  if (choices) return [...choices.map((choice) => [choice, true]), ["nonsense", choices.includes("*")]];
  const step = isWhole ? 1 : 1e-9;
  const nearEnds = ends.flatMap(({ inwards, at, isIn }) =>
    at === null
      ? [[-inwards * 1e9, true]]
      : [
          [at, isIn],
          [at + inwards * step, true],
          [at - inwards * step, false],
        ],
  );
  return [...nearEnds, ["nonsense", false], ...(isWhole ? [[usual + 0.5, false]] : [])];
}

test("each option takes what IPOPT takes, and nothing else", () => {
  expect(listed.length).toBeGreaterThan(280);
  const wrong = listed.flatMap(({ name, ...option }) =>
    probesOf(option).flatMap(([value, isRight]) =>
      isTaken(name, value) === isRight ? [] : [`${name}=${value}`],
    ),
  );
  expect(wrong).toEqual([]);
});

test("IPOPT's defaults are ours, but for honor_original_bounds, and draw no warning", () => {
  expect(listed.flatMap(({ name, usual }) => read(name, usual).warnings)).toEqual([]);
  const isSame = (ours, theirs) => ours === theirs || Math.abs(ours / theirs - 1) < 1e-5;
  const others = listed.filter(
    ({ name, usual }) => OPTION_SPECS.has(name) && !isSame(optionValue({}, name), usual),
  );
  expect(others.map(({ name }) => name)).toEqual(["honor_original_bounds"]);
  expect(listed.filter(({ name, usual }) => name in VARIANTS && VARIANTS[name].built !== usual)).toEqual([]);
});

/** The values at both ends of an option's range, or all its choices. */
function extremesOf(spec) {
  if (spec.type === "choice") return spec.choices;
  const { low, high, hasLow, hasHigh } = intervalOf(spec.range);
  if (spec.type === "integer") return [low, 2 ** 31 - 1];
  const least = hasLow ? low : low === -Infinity ? -1e300 : low * (1 + 1e-15) + 1e-300;
  return [least, hasHigh ? high : Math.min(1e300, high * (1 - 1e-15)), ...(low < 0 ? [0] : [])];
}

// In a worker, so that a solve that hangs fails the test.
const backend = await openNodeBackend("cpu", 1);
afterAll(() => backend.close());

test.each(["monotone", "adaptive"])(
  "%s solves end with any option at an end of its range",
  async (mu_strategy) => {
    const problem = branchingProblem();
    for (const [name, spec] of OPTION_SPECS) {
      for (const value of extremesOf(spec)) {
        const options = { mu_strategy, ...read(name, value).options, max_iter: 30 };
        const solutions = await solutionsOf(backend, {
          ...problem,
          options,
          signal: AbortSignal.timeout(60_000),
        });
        expect(solutions, `${name}=${value}`).toHaveLength(problem.instances.count);
      }
    }
  },
);
