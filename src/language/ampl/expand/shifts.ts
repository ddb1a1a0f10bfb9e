/** A parameter is differentiated by adding a live one that stays 0, so it may get its value in any way. */
import type { Model } from "../../../model/model.ts";
import { InputError } from "../../../model/source.ts";
import type { ParameterDeclaration } from "../syntax.ts";
import { keyOf, subscripted } from "../tuple.ts";
import type { Value } from "./arithmetic.ts";
import type { Context, Scope } from "./context.ts";
import { bindMember, forEachEntry } from "./iterate.ts";
import { valueOf } from "./lookup.ts";

const nameOfShift = (entry: string): string => `a change of ${entry}`;

export function shifted(declaration: ParameterDeclaration, value: Value, { context, tuple }: Scope): Value {
  const asked = context.shifts.filter((shift) => shift.declaration === declaration);
  if (
    typeof value === "string" ||
    !asked.some((shift) => !shift.tuple || keyOf(shift.tuple) === keyOf(tuple))
  )
    return value;
  const name = nameOfShift(subscripted(declaration.name, tuple));
  const shift = context.live.use({ name, span: declaration.span, source: "value", value: 0 });
  return context.math.at(declaration.span).add(value, shift);
}

/** To be called last, as it must not change the order in which other parameters are first used. */
export function listShifts(context: Context): Model["shifts"] {
  const names = new Set<string>();
  for (const { declaration, tuple, written } of context.shifts) {
    const refuse = (reason: string): never => {
      throw new InputError(`cannot differentiate by ${written}: ${reason}`, declaration.span);
    };
    const { isAssigned, isState } = context.entity(declaration);
    if (isAssigned || isState) refuse("a command assigns it; give its value as a default or as data");
    if (declaration.type) refuse(`it is ${declaration.type}`);
    const add = (entry: Scope["tuple"]): void => {
      valueOf(declaration, entry, context, declaration.span);
      const name = subscripted(declaration.name, entry);
      if (context.live.list.some((one) => one.shapesModel && one.name === nameOfShift(name)))
        refuse("it shapes the model");
      names.add(name);
    };
    if (!tuple) forEachEntry(declaration, context, (scope) => add(scope.tuple));
    else if (bindMember(declaration.indexing, tuple, context.scope(declaration.name))) add(tuple);
    else refuse("it has no such entry");
  }
  const indices = new Map(context.live.list.map(({ name }, index) => [name, index]));
  return names.size === 0
    ? undefined
    : Array.from(names, (name) => ({ name, index: indices.get(nameOfShift(name))! }));
}
