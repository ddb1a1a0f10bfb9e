import { expect, test } from "vitest";
import { OPTION_SPECS } from "./option-table.ts";
import {
  BRANCH_OFF,
  optionsToRepeat,
  optionValue,
  OtherOptionError,
  parseOptions,
  readOptions,
} from "./options.ts";
import { readOtherOption, VARIANTS } from "./other-options.ts";

const read = (given) => readOptions(given, readOtherOption);

test("takes options as IPOPT's users write them, and passes over hints and those for other parts", () => {
  const given = { TOL: "1d-6", mu_strategy: " Adaptive", maxit: "50", print_level: 5, linear_solver: "ma57" };
  const idle = {
    hsllib: "libhsl.so",
    hessian_constant: "yes",
    limited_memory_max_history: 9,
    wsmp_num_threads: 2,
  };
  expect(read({ ...given, ...idle })).toEqual({
    options: { tol: 1e-6, mu_strategy: "adaptive", max_iter: 50 },
    warnings: [],
  });
});

test.each([
  [{ max_itr: 1 }, 'unknown option "max_itr"; did you mean max_iter?'],
  [{ hslib: "a" }, "did you mean hsllib?"],
  [{ "resto.resto.tol": 1 }, "unknown option"],
  [{ tol: 0 }, "tol must be a number above 0"],
  [{ "resto.tol": 0 }, "tol must be a number above 0"],
  [{ tol: "" }, "tol must be a number above 0"],
  [{ tol: "Infinity" }, "tol must be a number above 0"],
  [{ perturb_inc_fact_first: 1 }, "must be a number above 1,"],
  [{ bound_frac: 0.6 }, "must be a number above 0 and at most 0.5"],
  [{ max_iter: 2.5 }, "max_iter must be a whole number"],
  [{ max_iter: 2 ** 31 }, "max_iter must be a whole number"],
  [{ print_level: 13 }, "must be a whole number of at least 0 and at most 12"],
  [{ mu_strategy: "fast" }, "must be monotone or adaptive"],
  [{ mu_oracle: "mehrotra" }, "must be probing, loqo or quality-function"],
])("refuses %j", (given, message) => {
  expect(() => read(given)).toThrow(message);
});

test.each([
  [{ hessian_approximation: "limited-memory" }, {}, "the exact Hessian stands in"],
  [{ mehrotra_algorithm: "yes" }, { mu_strategy: "adaptive" }, "adaptive barrier"],
  [
    { nlp_scaling_method: "equilibration-based" },
    { nlp_scaling_method: "gradient-based" },
    "gradient-based scaling",
  ],
  [{ "resto.tol": 1e-3 }, {}, "tol stands in"],
])("says what stands in for %j", (given, options, words) => {
  expect(read(given)).toEqual({ options, warnings: [{ message: expect.stringContaining(words) }] });
});

test("the variant that is built draws no warning", () => {
  const built = Object.entries(VARIANTS).map(([name, variant]) => [name, variant.built]);
  expect(read(Object.fromEntries(built)).warnings).toEqual([]);
});

test("asks for the other options only when one is named", () => {
  expect(() => parseOptions({ print_level: 0 })).toThrow(OtherOptionError);
  expect(() => parseOptions({ nlp_scaling_method: "equilibration-based" })).toThrow(OtherOptionError);
});

test("a solve is repeated without its time limits, up to the iteration that it reached", () => {
  expect(optionsToRepeat({ tol: 1, max_cpu_time: 2, max_wall_time: 3 })).toEqual({ tol: 1 });
  expect(optionsToRepeat({ max_iter: 9, max_cpu_time: 2 }, 0)).toEqual({ max_iter: 0 });
});

test("every default and every branch's switch is a value that its option takes", () => {
  const defaults = Object.fromEntries([...OPTION_SPECS.keys()].map((name) => [name, optionValue({}, name)]));
  for (const options of [defaults, ...Object.values(BRANCH_OFF)])
    expect(parseOptions(options)).toEqual(options);
});

test("a default that IPOPT derives from the machine's epsilon follows the back end's", () => {
  expect(optionValue({}, "tiny_step_tol", 2 ** -46)).toBe(10 * 2 ** -46);
});
