import type { Named } from "../model/model.ts";
import { describeDiagnostic, type Diagnostic } from "../model/source.ts";
import { counted } from "../model/words.ts";
import { failedCheck } from "./checks.ts";
import type { Subject } from "./subject.ts";
import { figure, joinFindings, listOf } from "./words.ts";

/** Why an instance cannot even be started. */
export function explainInvalid(subject: Subject): Diagnostic {
  const { model, parameters } = subject;
  const check = failedCheck(model, parameters);
  const finding =
    (check && {
      message: `This instance fails a check: ${describeDiagnostic(check)}.`,
      span: check.span,
    }) ??
    badBounds(model.variables, subject.lower, subject.upper, "Variable") ??
    badBounds(model.constraints, subject.rowLower, subject.rowUpper, "Constraint") ??
    badStart(subject) ??
    tooManyEqualities(subject);
  const missing = model.parameters.filter(
    ({ shapesModel }, i) => !shapesModel && Number.isNaN(parameters[i]),
  );
  if (missing.length === 0)
    return finding ?? { message: "The model has a number that this back end cannot hold." };
  const message = `This instance has no number (NaN) for ${listOf(missing, ({ name }) => name)}.`;
  return joinFindings(finding, { message, span: missing[0].span });
}

function badBounds(
  items: readonly Named[],
  lower: Float64Array,
  upper: Float64Array,
  kind: string,
): Diagnostic | undefined {
  const bad = [...items.keys()].filter(
    (i) => !(lower[i] <= upper[i] && lower[i] < Infinity && upper[i] > -Infinity),
  );
  if (bad.length === 0) return undefined;
  const [first, ...others] = bad;
  const [low, high] = [lower[first], upper[first]];
  const digits = figure(low, 6) === figure(high, 6) ? 17 : 6;
  const fault =
    low > high
      ? `has lower bound ${figure(low, digits)} above upper bound ${figure(high, digits)}`
      : Number.isNaN(low) || Number.isNaN(high)
        ? `has ${Number.isNaN(low) ? "a lower" : "an upper"} bound that is not a number (NaN)`
        : `would have to be ${low === Infinity ? low : high}`;
  const more =
    others.length > 0 ? ` The bounds of ${listOf(others, (i) => items[i].name)} are wrong too.` : "";
  return { message: `${kind} ${items[first].name} ${fault}.${more}`, span: items[first].span };
}

function badStart({ model, start }: Subject): Diagnostic | undefined {
  const bad = [...start.keys()].filter((j) => !Number.isFinite(start[j]));
  if (bad.length === 0) return undefined;
  const names = listOf(bad, (j) => model.variables[j].name);
  const value = Number.isNaN(start[bad[0]]) ? "not a number (NaN)" : "infinite";
  return { message: `The start of ${names} is ${value}.`, span: model.variables[bad[0]].span };
}

function tooManyEqualities(subject: Subject): Diagnostic | undefined {
  const { equalities, free } = subject;
  if (equalities <= free) return undefined;
  const fixed = subject.model.variables.length - free;
  const rows = subject.model.constraints.filter((_, i) => subject.rowLower[i] === subject.rowUpper[i]);
  return {
    message:
      `The model has ${counted(equalities, "equality", "equalities")} for ${counted(free, "variable")}` +
      `${fixed > 0 ? ` (and ${fixed} fixed)` : ""}, which leaves too few degrees of freedom. ` +
      `Some of ${listOf(rows, ({ name }) => name)} may be redundant: remove those, or make them inequalities.`,
    span: rows[rows.length - 1].span,
  };
}
