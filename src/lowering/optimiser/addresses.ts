// Turns places into byte addresses, so that an address is computed once, and its parts outside the loops that
// leave them alone.
import { binary, literal, type Expression, type Place } from "../ir.ts";
import { SLOT_START, WASM_MEMORY } from "../to-wasm.ts";
import { foldBinary, toLinear, type Compute } from "./fold.ts";

/** What is known of the locals of a function. */
export interface Locals {
  readonly compute: Compute;
  definitionOf(value: Expression): Expression | undefined;
  /** How many loops surround the definition. */
  depthOf(value: Expression): number;
}

type Term = readonly [value: Expression, factor: number];

export function addressOf({ space, array, index }: Place, locals: Locals): Expression {
  const { compute, depthOf } = locals;
  const start =
    array || space === "slot"
      ? compute({ kind: "given", type: "u32", name: array ?? SLOT_START })
      : literal("u32", WASM_MEMORY[space as "constant" | "workgroup"]);
  const bytes = space === "table" ? 4 : 8;
  const { base, offset } = toLinear(index);
  const terms = base ? termsOf(base, bytes, locals).sort(([a], [b]) => depthOf(a) - depthOf(b)) : [];
  // The terms may add up to a little less than 0. An access does not wrap its offset, so the start stays with them.
  const sum = terms.reduce((total, [value, factor]) => {
    const scaled = compute(binary("*", value, literal("u32", Math.abs(factor))));
    return compute(binary(factor > 0 ? "+" : "-", total, scaled));
  }, start);
  return foldBinary("+", sum, literal("u32", offset * bytes), compute);
}

/** A sum is taken apart only if one of its terms changes more often than the other. */
function termsOf(value: Expression, factor: number, locals: Locals): Term[] {
  const definition = locals.definitionOf(value);
  if (definition?.kind !== "binary" || definition.left.kind !== "local") return [[value, factor]];
  const { operator, left, right } = definition;
  if (operator === "*" && right.kind === "literal") return termsOf(left, factor * right.value, locals);
  const isSum = (operator === "+" || operator === "-") && right.kind === "local";
  if (!isSum || locals.depthOf(left) === locals.depthOf(right)) return [[value, factor]];
  return [...termsOf(left, factor, locals), ...termsOf(right, operator === "+" ? factor : -factor, locals)];
}
