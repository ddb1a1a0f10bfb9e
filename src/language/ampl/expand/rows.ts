/** Constraints and the objective. */
import type { Constraint, Objective } from "../../../model/model.ts";
import { InputError } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import type {
  ConstraintDeclaration,
  Declaration,
  ObjectiveDeclaration,
  Tuple,
  VariableDeclaration,
} from "../syntax.ts";
import { keyOf, subscripted } from "../tuple.ts";
import { hasVariables, type Numeric } from "./arithmetic.ts";
import type { Context, Scope } from "./context.ts";
import { evaluateNumeric, evaluateTensor, evaluateTuple, toNumeric } from "./evaluate.ts";
import { forEachEntry, forEachMember } from "./iterate.ts";
import { dualOf, enterEntry, scaleOf, valueOf } from "./lookup.ts";
import { isArray, shapeOf, zip, type Vector } from "./tensor.ts";
import { boundsOf, type Bounds } from "./variables.ts";

interface Row extends Bounds {
  readonly body: Numeric;
}

interface PlacedRow extends Row {
  /** Its place in a constraint between vectors or matrices, which follows the constraint's subscripts. */
  readonly position: Tuple;
}

/** How far a constraint without variables may miss its bounds by rounding, relative to its size. */
const ROUNDING = 1e-9;

/** Hands each `coeff`, `obj`, `from` and `to` to the row that it names. */
export function distributeColumns(context: Context): void {
  const { math } = context;
  for (const declaration of context.program.declarations.values()) {
    if (declaration.kind !== "var" || declaration.coefficients.length === 0) continue;
    forEachEntry(declaration, context, (scope) => {
      const variable = toNumeric(
        valueOf(declaration, scope.tuple, context, declaration.span),
        declaration.span,
      );
      for (const { indexing, item } of declaration.coefficients) {
        forEachMember(indexing, scope, () => {
          const { row, factor, sign } = item;
          const { tuple } = enterEntry(
            row.declaration,
            evaluateTuple(row.subscripts, scope),
            context,
            row.span,
          );
          const weight = factor ? evaluateNumeric(factor, scope) : 1;
          const term = math.at(row.span).mul(math.mul(sign, weight), variable);
          const { columns } = context.entity(row.declaration);
          context.store(1, row.span);
          if (!columns.get(keyOf(tuple))?.push(term)) columns.set(keyOf(tuple), [term]);
        });
      }
    });
  }
}

/** Gives `to_come` its value. Returns the terms that the row does not place itself. */
function placeColumns(declaration: ConstraintDeclaration | ObjectiveDeclaration, scope: Scope): Numeric {
  const { context, tuple } = scope;
  scope.columns = context.math
    .at(declaration.span)
    .sum(context.entity(declaration).columns.get(keyOf(tuple)) ?? []);
  return declaration.placesColumns ? 0 : scope.columns;
}

export function expandObjective(declaration: ObjectiveDeclaration, scope: Scope): Numeric {
  const unplaced = placeColumns(declaration, scope);
  return scope.context.math.add(declaration.body ? evaluateNumeric(declaration.body, scope) : 0, unplaced);
}

/** One row, or one for each entry where the sides are vectors or matrices. */
export function expandRows(declaration: ConstraintDeclaration, scope: Scope): PlacedRow[] {
  const unplaced = placeColumns(declaration, scope);
  const sides = declaration.sides.map((side) => evaluateTensor(side, scope));
  const [height, width] = shapeOf(sides.find(isArray) ?? 0);
  const rows: PlacedRow[] = [];
  zip(sides, scope.context, declaration.extent, (entries) => {
    const i = rows.length;
    const position = width ? [Math.floor(i / width) + 1, (i % width) + 1] : height ? [i + 1] : [];
    return rows.push({ ...relate(declaration, entries, unplaced, scope), position });
  });
  return rows;
}

function relate(declaration: ConstraintDeclaration, sides: Vector, unplaced: Numeric, scope: Scope): Row {
  const { relation, extent } = declaration;
  const math = scope.context.math.at(extent);
  if (sides.length === 3) {
    const outer = [0, 2].find((side) => hasVariables(sides[side]));
    if (outer !== undefined) {
      const reason = "only the middle of a double inequality may hold variables; write two constraints";
      throw new InputError(reason, declaration.sides[outer].span);
    }
    const [lower, upper] = relation === "<=" ? [sides[0], sides[2]] : [sides[2], sides[0]];
    return { body: math.add(sides[1], unplaced), lower, upper };
  }
  const [left, right] = [math.add(sides[0], unplaced), sides[1]];
  const isMirrored = !hasVariables(left) && hasVariables(right);
  const [body, bound] = isMirrored
    ? [right, left]
    : hasVariables(right)
      ? [math.sub(left, right), 0]
      : [left, right];
  if (relation === "=") return { body, lower: bound, upper: bound };
  const isUpper = (relation === "<=") !== isMirrored;
  return isUpper ? { body, lower: -Infinity, upper: bound } : { body, lower: bound, upper: Infinity };
}

/** Whether the solver needs the row. One without variables is decided here, as AMPL's presolve does. */
function isNeeded(
  { body, lower, upper }: Row,
  name: string,
  { span }: Declaration,
  context: Context,
): boolean {
  if (hasVariables(body)) return true;
  const math = context.math.at(span);
  const margin = math.mul(ROUNDING, math.binary("max", 1, math.binary("min", math.unary("abs", body), 1e20)));
  const holds = math.and(
    math.compare(">=", math.add(body, margin), lower),
    math.compare("<=", math.sub(body, margin), upper),
  );
  const message = `constraint ${name} has no free variables and does not hold`;
  if (typeof holds !== "number") context.checks.push({ condition: holds, message, span });
  else if (holds === 0) context.warn(message, span);
  return holds === 0;
}

/** A defined variable's bounds become a constraint of its name. */
function boundsRow(declaration: VariableDeclaration, scope: Scope): PlacedRow {
  const body = toNumeric(
    valueOf(declaration, scope.tuple, scope.context, declaration.span),
    declaration.span,
  );
  return { body, ...boundsOf(declaration, scope), position: [] };
}

function hasRows(declaration: Declaration): declaration is ConstraintDeclaration | VariableDeclaration {
  if (declaration.kind !== "var") return declaration.kind === "constraint";
  const { definition, lower, upper, within } = declaration;
  return definition !== undefined && lower.length + upper.length + within.length > 0;
}

export function expandConstraints(context: Context): Constraint[] {
  const { math } = context;
  const constraints: Constraint[] = [];
  for (const declaration of [...context.program.declarations.values()].filter(hasRows)) {
    const { span } = declaration;
    const { withheld, cells, given } = context.entity(declaration);
    forEachEntry(declaration, context, (scope) => {
      if (withheld.has(keyOf(scope.tuple))) return;
      const rows =
        declaration.kind === "var" ? [boundsRow(declaration, scope)] : expandRows(declaration, scope);
      for (const row of rows) {
        context.spend(20, span);
        const tuple = [...scope.tuple, ...row.position];
        const name = subscripted(declaration.name, tuple);
        if (!isNeeded(row, name, declaration, context)) continue;
        const own = given.has(keyOf(tuple)) ? { ...scope, tuple } : scope;
        const dual = declaration.kind === "var" ? undefined : dualOf(declaration, own);
        if (declaration.kind === "constraint") cells.set(keyOf(tuple), { tuple, index: constraints.length });
        const sides = {
          body: math.toExpr(row.body),
          lower: math.toExpr(row.lower),
          upper: math.toExpr(row.upper),
        };
        const start = dual === undefined || hasVariables(dual) ? {} : { dual };
        enforceLimit(
          "constraints",
          constraints.push({ name, span, ...sides, ...start, ...scaleOf(declaration, scope) }),
          span,
        );
      }
    });
  }
  return constraints;
}

/** The one that `objective` chose, or else the first that is not dropped. */
export function chooseObjective(context: Context): Objective | undefined {
  const { declaration: wanted } = context.objective ?? {};
  let chosen =
    wanted && context.program.declarations.get(wanted.name) === wanted ? context.objective : undefined;
  for (const declaration of context.program.declarations.values()) {
    if (chosen) break;
    if (declaration.kind !== "objective") continue;
    forEachEntry(declaration, context, ({ tuple }) => {
      if (context.entity(declaration).withheld.has(keyOf(tuple))) return undefined;
      chosen = { declaration, tuple };
      return "stop";
    });
  }
  if (chosen?.declaration.kind !== "objective") return undefined;
  const { name, span, sense } = chosen.declaration;
  const body = toNumeric(valueOf(chosen.declaration, chosen.tuple, context, span), span);
  const scaled = scaleOf(chosen.declaration, enterEntry(chosen.declaration, chosen.tuple, context, span));
  return { name: subscripted(name, chosen.tuple), span, sense, body: context.math.toExpr(body), ...scaled };
}
