import { expect, test } from "vitest";
import { OPTION_SPECS } from "./option-table.ts";
import { BRANCH_OFF, optionValue, parseOptions } from "./options.ts";

test("takes options as IPOPT's users write them, and passes over those for its printing", () => {
  const given = {
    TOL: "1d-6",
    mu_strategy: " Adaptive",
    max_iter: "50",
    print_level: 5,
    linear_solver: "ma57",
  };
  expect(parseOptions(given)).toEqual({ tol: 1e-6, mu_strategy: "adaptive", max_iter: 50 });
});

test.each([
  [{ max_itr: 1 }, 'unknown option "max_itr"; did you mean max_iter?'],
  [{ max_cpu_time: 5 }, "max_cpu_time is one of IPOPT's that is not available here"],
  [{ tol: 0 }, "tol must be a number above 0"],
  [{ tol: "" }, "tol must be a number above 0"],
  [{ max_iter: 2.5 }, "max_iter must be a whole number"],
  [{ mu_strategy: "fast" }, "must be monotone or adaptive"],
  [{ hessian_approximation: "limited-memory" }, "can only be exact"],
])("refuses %j", (given, message) => {
  expect(() => parseOptions(given)).toThrow(message);
});

test("every default and every branch's switch is a value that its option takes", () => {
  const defaults = Object.fromEntries([...OPTION_SPECS.keys()].map((name) => [name, optionValue({}, name)]));
  for (const options of [defaults, ...Object.values(BRANCH_OFF)])
    expect(parseOptions(options)).toEqual(options);
});

test("a default that IPOPT derives from the machine's epsilon follows the back end's", () => {
  expect(optionValue({}, "tiny_step_tol", 2 ** -46)).toBe(10 * 2 ** -46);
});
