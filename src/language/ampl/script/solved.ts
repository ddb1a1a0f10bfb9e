/** What commands can ask of the last solve: duals, multipliers, slacks and `solve_result`. */
import type { Expr } from "../../../model/expression.ts";
import type { Model } from "../../../model/model.ts";
import { cellLayout } from "../../../model/script.ts";
import { InputError, type Span } from "../../../model/source.ts";
import type { Numeric } from "../expand/arithmetic.ts";
import type { Context, Solved } from "../expand/context.ts";
import { forEachEntry } from "../expand/iterate.ts";
import { enterEntry } from "../expand/lookup.ts";
import { arityOf, type Declaration, type Tuple } from "../syntax.ts";
import { keyOf, subscripted } from "../tuple.ts";

/** `solve_result`, for each hundred of `solve_result_num` from −1 on. */
export const RESULT_WORDS = [
  "?",
  "solved",
  "solved?",
  "infeasible",
  "unbounded",
  "limit",
  "failure",
] as const;

export const MULTIPLIERS = {
  ipopt_zL_in: "lowerIn",
  ipopt_zU_in: "upperIn",
  ipopt_zL_out: "lowerOut",
  ipopt_zU_out: "upperOut",
} as const;

export function isMultiplier(suffix: string = ""): suffix is keyof typeof MULTIPLIERS {
  return Object.hasOwn(MULTIPLIERS, suffix);
}

export function isDual(suffix: string = "dual"): boolean {
  return suffix === "dual" || suffix === "dinit";
}

/** The subscripts of all members. Those of a constraint between vectors go on with the entry's place. */
export function tuplesOf(declaration: Declaration, context: Context): Tuple[] {
  const rows = [...context.entity(declaration).cells.values()].map(({ tuple }) => tuple);
  if (declaration.kind === "constraint" && rows[0]?.length > arityOf(declaration)) return rows;
  const tuples: Tuple[] = [];
  forEachEntry(declaration, context, ({ tuple }) => void tuples.push(tuple));
  return tuples;
}

/** The index of a member among the model's variables or constraints; none for a row that the solver does not get. */
export function indexOf(
  declaration: Declaration,
  tuple: Tuple,
  context: Context,
  span: Span,
): number | undefined {
  const { cells } = context.entity(declaration);
  const cell = cells.get(keyOf(tuple));
  if (cell) return cell.index;
  enterEntry(declaration, tuple, context, span);
  const [some] = cells.values();
  if (tuple.length === (some?.tuple.length ?? arityOf(declaration))) return undefined;
  const example = some ? `; its rows are such as ${subscripted(declaration.name, some.tuple)}` : "";
  throw new InputError(`there is no row ${subscripted(declaration.name, tuple)}${example}`, span);
}

/** How the state is read: as expressions while a script is compiled, or as one instance's numbers. */
export interface Reading {
  cell(index: number): Numeric;
  value(expression: Expr): Numeric;
  word(): string;
}

export function createSolved(model: Model, context: Context, reading: Reading): Solved {
  const at = cellLayout(model);
  const { math } = context;
  const sides = (value: () => Numeric, lower: Expr, upper: Expr, suffix?: string): Numeric | undefined => {
    const below = (): Numeric => math.sub(value(), reading.value(lower));
    const above = (): Numeric => math.sub(reading.value(upper), value());
    if (suffix === "slack") return math.binary("min", below(), above());
    return suffix === "lslack" ? below() : suffix === "uslack" ? above() : undefined;
  };
  const ofVariable = (j: number, suffix?: string): Numeric | undefined => {
    if (isMultiplier(suffix)) return reading.cell(at[MULTIPLIERS[suffix]] + j);
    if (suffix === "rc") return math.add(reading.cell(at.lowerOut + j), reading.cell(at.upperOut + j));
    return sides(() => reading.cell(j), model.variables[j].lower, model.variables[j].upper, suffix);
  };
  const ofRow = (i: number, suffix?: string): Numeric | undefined => {
    const { body, lower, upper } = model.constraints[i];
    if (isDual(suffix)) return reading.cell(at.duals + i);
    const part = suffix === "body" ? body : suffix === "lb" ? lower : suffix === "ub" ? upper : undefined;
    return part ? reading.value(part) : sides(() => reading.value(body), lower, upper, suffix);
  };
  return {
    outcome: (name) => (name === "solve_result" ? reading.word() : reading.cell(at.outcome)),
    lookUp(declaration, tuple, suffix, span) {
      if (declaration.kind === "objective" && suffix === "result") return reading.word();
      if (declaration.kind !== "var" && declaration.kind !== "constraint") return undefined;
      const index = indexOf(declaration, tuple, context, span);
      const isDualOfRow = declaration.kind === "constraint" && isDual(suffix);
      if (!context.isSymbolic) {
        // What `let` can change is kept with its name.
        const { given, suffixes } = context.entity(declaration);
        const key = keyOf(tuple);
        const assigned = isDualOfRow ? given.get(key)?.value : suffixes.get(suffix ?? "")?.get(key);
        if (assigned !== undefined) return assigned;
      }
      if (index === undefined) return isDualOfRow ? 0 : undefined;
      return declaration.kind === "var" ? ofVariable(index, suffix) : ofRow(index, suffix);
    },
  };
}

/** In the context that has expanded the model, where the state is read as expressions. */
export function createSymbolic(model: Model, context: Context, word: Reading["word"] = () => "?"): Solved {
  return createSolved(model, context, {
    cell: (index) => context.math.graph.variable(index),
    value: (expression) => (expression.op === "constant" ? expression.value : expression),
    word,
  });
}
