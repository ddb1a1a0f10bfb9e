/** The values that are asked to be kept, such as `u[0,*]`, `area` or `fence.dual`. */
import type { Model } from "../../../model/model.ts";
import type { Kept } from "../../../model/script.ts";
import { InputError } from "../../../model/source.ts";
import { counted } from "../../../model/words.ts";
import { enforceLimit, isRecoverable } from "../../limits.ts";
import type { Context } from "../expand/context.ts";
import { toNumeric } from "../expand/evaluate.ts";
import { referTo } from "../expand/lookup.ts";
import { didYouMean } from "../parser/names.ts";
import { isNumeral, numberValue } from "../parser/lexer.ts";
import type { Member, Reference, Tuple } from "../syntax.ts";
import { subscripted } from "../tuple.ts";
import { tuplesOf } from "./solved.ts";
import { Graph, type Expr } from "../../../model/expression.ts";

/** A name's members, and the value of each. */
interface Family {
  readonly tuples: readonly Tuple[];
  valueAt(tuple: Tuple): Expr;
}

const REQUEST = /^\s*([^[\]]+?)\s*(?:\[(.*)\])?(?:\.([a-z]\w*))?\s*$/i;

function splitSubscripts(text: string | undefined): string[] {
  return text?.match(/\s*('(?:[^']|'')*'|"[^"]*"|[^,]+)/g)?.map((part) => part.trim()) ?? [];
}

function memberOf(text: string): Member {
  return isNumeral(text) ? numberValue(text) : text.replace(/^(["'])(.*)\1$/, "$2").replaceAll("''", "'");
}

/** One subscript of a request: a member, `*`, or a range such as `1..3`. */
function selectorOf(text: string): { isAxis: boolean; takes(member: Member): boolean } {
  if (text === "*") return { isAxis: true, takes: () => true };
  const ends = text.split("..").map((end) => end.trim());
  if (ends.length !== 2 || !ends.every(isNumeral))
    return { isAxis: false, takes: (member) => member === memberOf(text) };
  const [from, to] = ends.map(numberValue);
  return { isAxis: true, takes: (member) => typeof member === "number" && member >= from && member <= to };
}

function keepOne(written: string, find: (name: string, suffix?: string) => Family): Kept {
  const [, name, subscripts, suffix] = REQUEST.exec(written) ?? [];
  if (!name) throw new InputError("write a name, or a slice such as u[0,*]");
  const { tuples, valueAt } = find(name, suffix);
  const arity = tuples[0]?.length ?? 0;
  const selectors = (
    subscripts === undefined ? Array<string>(arity).fill("*") : splitSubscripts(subscripts)
  ).map(selectorOf);
  if (tuples.length > 0 && selectors.length !== arity)
    throw new InputError(`${name} takes ${arity ? counted(arity, "subscript") : "no subscripts"}`);
  const chosen = tuples.filter((tuple) => tuple.every((member, i) => selectors[i].takes(member)));
  if (chosen.length === 0) throw new InputError(`${name} has no such member`);
  const axes = selectors.flatMap(({ isAxis }, i) => {
    const members = [...new Set(chosen.map((tuple) => tuple[i]))];
    return isAxis ? [{ i, places: new Map(members.map((member, place) => [member, place])) }] : [];
  });
  const shape = axes.map(({ places }) => places.size);
  enforceLimit(
    "members",
    shape.reduce((size, length) => size * length, 1),
  );
  const entries = chosen.map((tuple) => ({
    name: subscripted(name, tuple) + (suffix ? `.${suffix}` : ""),
    place: axes.reduce((place, { i, places }) => place * places.size + places.get(tuple[i])!, 0),
    value: valueAt(tuple),
  }));
  return { name: written.trim(), shape, entries };
}

function keepAll(names: readonly string[], find: (name: string, suffix?: string) => Family): Kept[] {
  return [...new Set(names)].map((written) => {
    try {
      return keepOne(written, find);
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      throw new InputError(`cannot keep ${written}: ${error.reason}`);
    }
  });
}

function refuseName(name: string, known: Iterable<string>): never {
  throw new InputError(
    `the model has no variable, parameter or constraint ${name}${didYouMean(name, known)}`,
  );
}

/** `context` has expanded the model, and reads cells. A constraint stands for its dual. */
export function keepDeclared(
  names: readonly string[],
  declarations: Context["program"]["declarations"],
  context: Context,
): Kept[] {
  return keepAll(names, (name, suffix) => {
    const declaration = declarations.get(name);
    if (!declaration || declaration.kind === "set" || declaration.kind === "function")
      return refuseName(name, declarations.keys());
    const { span } = declaration;
    const node: Reference = { kind: "reference", declaration, subscripts: [], suffix, span };
    return {
      tuples: tuplesOf(declaration, context),
      valueAt: (tuple) => context.math.toExpr(toNumeric(referTo(node, tuple, context.scope(name)), span)),
    };
  });
}

/** For a model that is known only by the names of its variables and constraints, as from a .nl file. */
export function keepNamed(names: readonly string[], { variables, constraints }: Model): Kept[] {
  const graph = new Graph();
  const families = new Map<string, Map<Tuple, number>>();
  [...variables, ...constraints].forEach((named, cell) => {
    const [, name, subscripts] = /^(.*?)(?:\[([^[\]]*)\])?$/s.exec(named.name)!;
    if (!families.has(name)) families.set(name, new Map());
    families.get(name)!.set(splitSubscripts(subscripts).map(memberOf), cell);
  });
  return keepAll(names, (name, suffix) => {
    const cells =
      families.get(`${name}.${suffix}`) ?? ((suffix ?? "dual") === "dual" ? families.get(name) : undefined);
    if (!cells) return refuseName(suffix ? `${name}.${suffix}` : name, families.keys());
    return { tuples: [...cells.keys()], valueAt: (tuple) => graph.variable(cells.get(tuple)!) };
  });
}
