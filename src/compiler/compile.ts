import { CODES } from "../generated/layout.ts";
import { isConstant, type Expr } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { InputError, type Span } from "../model/source.ts";
import { compileFunctions, type Functions } from "./derivatives/functions.ts";
import { Allowance } from "./limits.ts";
import { analyseKkt, type KktAnalysis } from "./sparse/kkt.ts";
import { matchEqualities } from "./sparse/matching.ts";

/** All that follows from a model's structure. It serves every instance, option and back end. */
export interface CompiledModel {
  readonly model: Model;
  /** The constraint in each of the device's rows. Those that may be inequalities come first. */
  readonly rowConstraints: readonly number[];
  readonly slacks: number;
  /** How many bounds the variables and slacks may have. An instance can still leave one infinite. */
  readonly bounds: number;
  readonly boundTables: Readonly<Record<"boundStart" | "boundOwner" | "boundOnSide", Uint32Array>>;
  readonly functions: Functions;
  readonly kkt: KktAnalysis;
  /** Where this is set, an instance is a solution, and all that is done is to solve so many systems there. */
  readonly backSolves?: number;
  /** The line that puts the most entries into the KKT matrix. */
  readonly densest?: Span;
}

/** A model that is too large is refused at the line that makes it densest. */
export function compileModel(model: Model): CompiledModel {
  const allowance = new Allowance();
  try {
    return compileWithin(model, allowance);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(error.reason, allowance.densest ?? allowance.span)
      : error;
  }
}

function compileWithin(model: Model, allowance: Allowance): CompiledModel {
  const { variables, constraints } = model;
  const hasSlack = (index: number): boolean => constraints[index].lower !== constraints[index].upper;
  const inequalities = [...constraints.keys()].filter(hasSlack);
  const rowConstraints = inequalities.concat([...constraints.keys()].filter((index) => !hasSlack(index)));
  const rows = rowConstraints.map((index) => constraints[index]);

  const functions = compileFunctions(model, rows, allowance);
  const mates = matchEqualities(model, functions, inequalities.length);
  // A bound gives a variable a diagonal entry of its own. Without one, it may need its equality as a pivot.
  const isUnbounded = (i: number): boolean =>
    isConstant(variables[i].lower, -Infinity) && isConstant(variables[i].upper, Infinity);
  const kkt = analyseKkt(variables.length, functions.tables.entryEnds, mates, isUnbounded);
  const boundTables = listBounds([...variables, ...rows.slice(0, inequalities.length)], 2 * rows.length);
  const bounds = boundTables.boundOwner.length - 2 * rows.length;
  return {
    model,
    rowConstraints,
    slacks: inequalities.length,
    bounds,
    boundTables,
    functions,
    kkt,
    densest: allowance.densest,
  };
}

/** Restoration's n and p, the `elastics`, have a lower bound each. */
function listBounds(
  primals: readonly { lower: Expr; upper: Expr }[],
  elastics: number,
): CompiledModel["boundTables"] {
  const start = [0];
  const owners: number[] = [];
  for (let i = 0; i < primals.length + elastics; i++) {
    const primal = primals.at(i);
    if (!primal || !isConstant(primal.lower, -Infinity)) owners.push(2 * i);
    if (primal && !isConstant(primal.upper, Infinity)) owners.push(2 * i + 1);
    start.push(owners.length);
  }
  const boundOnSide = new Uint32Array(2 * (primals.length + elastics)).fill(CODES.NO_BOUND);
  owners.forEach((owner, bound) => (boundOnSide[owner] = bound));
  return { boundStart: Uint32Array.from(start), boundOwner: Uint32Array.from(owners), boundOnSide };
}
