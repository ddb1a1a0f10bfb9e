/** `let`, `fix`, `unfix` and `shift` in a compiled script: which cells get which expressions. */
import type { Model } from "../../../model/model.ts";
import { cellLayout, type CellLayout } from "../../../model/script.ts";
import type { Span } from "../../../model/source.ts";
import type { Numeric, Value } from "../expand/arithmetic.ts";
import { refuseComputed } from "../expand/changes.ts";
import type { Context, Scope } from "../expand/context.ts";
import { evaluate, evaluateNumeric, evaluateTensor, toMember, toNumeric } from "../expand/evaluate.ts";
import { forEachEntry, forEachMember } from "../expand/iterate.ts";
import { ShapeError } from "../expand/live.ts";
import { valueOf } from "../expand/lookup.ts";
import { matchOf } from "../expand/parameters.ts";
import { zip } from "../expand/tensor.ts";
import { mapSlice } from "../expand/vectors.ts";
import { arityOf, type Change, type Command, type Declaration, type Tuple } from "../syntax.ts";
import { keyOf, subscripted } from "../tuple.ts";
import { movesOf } from "./shift.ts";
import { indexOf, isDual, isMultiplier, MULTIPLIERS } from "./solved.ts";

/** The effect of one statement. Targets are as in an `assign` instruction. */
export class Updates {
  readonly values = new Map<number, Numeric>();
  /** The parameters that the statement may leave as they are, perhaps without a value. */
  readonly optional = new Set<number>();
  private readonly context: Context;
  private readonly at: CellLayout;

  /** `pins` gains the variables that must be able to be fixed and freed while the script runs. */
  constructor(
    model: Model,
    private readonly scope: Scope,
    private readonly pins: Set<string>,
  ) {
    this.context = scope.context;
    this.at = cellLayout(model);
  }

  shift(command: Command & { kind: "shift" }): void {
    for (const { target, tuple, value } of movesOf(command, this.scope))
      this.put("let", target, tuple, toNumeric(value, command.span));
  }

  change({ kind, indexing, target, value, span }: Change): void {
    const { scope, context } = this;
    const { declaration } = target;
    if (declaration.kind === "set" || (declaration.kind === "param" && declaration.type === "symbolic"))
      throw new ShapeError(`the script changes ${declaration.name}, which is no number`, span);
    forEachMember(indexing, scope, () => {
      if (target.kind === "slice") {
        const places: (readonly Value[])[] = [];
        const shape = mapSlice(target, scope, (subscripts) => places.push(subscripts) - 1);
        return void zip(
          [shape, value ? evaluateTensor(value, scope) : 0],
          context,
          span,
          ([place, entry]) => {
            this.put(kind, target, places[place as number], value && entry);
            return 0;
          },
        );
      }
      const entry = value && evaluateNumeric(value, scope);
      if (target.subscripts.length < arityOf(declaration))
        return forEachEntry(declaration, context, ({ tuple }) => this.put(kind, target, tuple, entry));
      this.put(
        kind,
        target,
        target.subscripts.map((node) => evaluate(node, scope)),
        entry,
      );
    });
  }

  private put(
    kind: Change["kind"],
    target: Change["target"],
    subscripts: readonly Value[],
    value?: Numeric,
  ): void {
    const { context, at } = this;
    const { declaration, suffix, span } = target;
    context.spend(15, span);
    refuseComputed(declaration, kind, span);
    const isOpen = subscripts.some(
      (part) => typeof part === "object" && context.live.isUnsettled(part, span),
    );
    if (declaration.kind === "param" && isOpen) return this.scatter(declaration, subscripts, value!, span);
    const tuple = subscripts.map((part) => toMember(part, this.scope, span));
    if (declaration.kind === "param")
      return void this.values.set(this.cellOf(declaration, tuple, span), value!);
    const index = indexOf(declaration, tuple, context, span);
    if (index === undefined) return;
    if (declaration.kind === "constraint") {
      if (isDual(suffix)) this.values.set(at.duals + index, value!);
    } else if (isMultiplier(suffix)) {
      this.values.set(at[MULTIPLIERS[suffix]] + index, value!);
    } else if (suffix === undefined || suffix === "val" || suffix === "init") {
      if (value !== undefined) this.values.set(index, value);
      const name = subscripted(declaration.name, tuple);
      if (kind !== "let" || context.entity(declaration).withheld.has(keyOf(tuple))) this.pins.add(name);
      const pin = context.pins.get(name);
      if (pin && kind !== "let") this.values.set(~pin.isFixed, Number(kind === "fix"));
    }
  }

  private cellOf(declaration: Declaration, tuple: Tuple, span: Span): number {
    valueOf(declaration, tuple, this.context, span);
    return ~this.context.entity(declaration).cells.get(keyOf(tuple))!.index;
  }

  /** `log[t]`, where `t` is known only when the script runs. */
  private scatter(declaration: Declaration, subscripts: readonly Value[], value: Numeric, span: Span): void {
    const { context, values } = this;
    const { math, live } = context;
    const hits: Numeric[] = [];
    forEachEntry(declaration, context, ({ tuple }) => {
      const matches = matchOf(subscripts, tuple, context, span);
      if (matches === 0) return;
      const cell = this.cellOf(declaration, tuple, span);
      values.set(cell, math.select(matches, value, values.get(cell) ?? math.graph.parameter(~cell)));
      this.optional.add(cell);
      hits.push(matches);
    });
    const witness = ~live.state(`a member of ${declaration.name}`, span, 0).index;
    const outcome = math.select(math.sum(hits), math.compare("=", value, value), 0);
    values.set(witness, math.select(outcome, values.get(witness) ?? 0, math.graph.constant(NaN)));
  }
}
