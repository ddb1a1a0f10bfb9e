import { FUNCTION_NAMES } from "../ampl/builtins.ts";
import { DRAWING_KINDS } from "../drawing.ts";

function glossary(entries: Readonly<Record<string, string>>): ReadonlyMap<string, string> {
  return new Map(Object.entries(entries));
}

export const STATEMENTS = glossary({
  set: "Declares a set: set K := 1..n;",
  param: "Declares a number that is given: param g default 9.81;",
  var: "Declares an unknown, with bounds and a start: var x >= 0, := 1;",
  function: "Declares a function: function f(x) = x^2; or function f(x) { let y := x^2; return y; }",
  minimize: "Declares the objective: minimize cost: x^2;",
  maximize: "Declares the objective: maximize profit: 2 * x;",
  "subject to": "Declares a constraint: subject to limit: x + y <= 1;",
  check: "A condition that the data must meet: check: low <= high;",
  data: "Starts a section of values for sets and parameters.",
  let: "Assigns a parameter, a set or a variable's start: let x := 1;",
  fix: "Holds a variable at its start, or at a value: fix x := 1;",
  unfix: "Frees a fixed variable.",
  drop: "Leaves a constraint or an objective out.",
  restore: "Takes a dropped constraint or objective in again.",
  objective: "Chooses among several objectives.",
  option: "Sets an option: option instances 100; option ipopt_options 'tol=1e-6';",
  for: "Repeats commands: for {k in K} let x[k] := k;",
  solve: "Ends the model: the problem is the one that stands here.",
});

export const FUNCTION_STATEMENTS = glossary({
  let: "Names a value within a function: let v := x[4..6]; let [a, b] := u;",
  return: "Gives the function's result: return [v, force / mass];",
});

export const KEYWORDS = glossary({
  sum: "Adds a term over an indexing: sum {k in K} x[k]",
  prod: "Multiplies a factor over an indexing.",
  if: "Chooses between values: if k = 0 then a else b. Without else, the other value is 0.",
  then: "The value of an if where its condition holds.",
  else: "The value of an if where its condition does not hold.",
  in: "Runs an index over a set, or tests membership.",
  within: "Tests or demands that a set is part of another.",
  default: "The value unless data, a table or a setting gives another.",
  integer: "A whole number. An integer variable is relaxed.",
  binary: "0 or 1. A binary variable is relaxed.",
  symbolic: "A parameter that may hold a string.",
  dimen: "The number of components of a set's members.",
  ordered: "A set whose members have an order.",
  circular: "An ordered set in which the first member follows the last.",
  by: "The step of a range: 0..10 by 2",
  setof: "The set of the values of an expression: setof {k in K} 2 * k",
  union: "The members of either set.",
  inter: "The members of both sets.",
  diff: "The members of the first set that are not in the second.",
  symdiff: "The members of exactly one of two sets.",
  cross: "All pairs of a member of the first set and one of the second.",
  and: "Both conditions hold.",
  or: "At least one condition holds.",
  not: "The condition does not hold.",
  exists: "The condition holds for some member of an indexing.",
  forall: "The condition holds for every member of an indexing.",
  mod: "The remainder of a division.",
  div: "The whole part of a quotient.",
  less: "a less b is a - b, or 0 if that is negative.",
  Infinity: "A bound that is no bound.",
});

const REPORTS = ["display", "print", "printf", "expand"];
const attributes = Object.values(DRAWING_KINDS).flatMap((kind) => Object.keys(kind.attributes));

/** Words for highlighting. */
export const VOCABULARY: Readonly<
  Record<"statements" | "keywords" | "functions" | "drawingKinds" | "drawingAttributes", readonly string[]>
> = {
  statements: [
    ...[...STATEMENTS.keys()].flatMap((words) => words.split(" ")),
    "return",
    "s.t.",
    "subj",
    "model",
    ...REPORTS,
  ],
  keywords: [...KEYWORDS.keys()],
  functions: FUNCTION_NAMES,
  drawingKinds: Object.keys(DRAWING_KINDS),
  drawingAttributes: [...new Set(attributes)],
};
