/** A declared name in words: its shape, its values and its author's comment. */
import { InputError } from "../../model/source.ts";
import { counted } from "../../model/words.ts";
import type { Value } from "../ampl/expand/arithmetic.ts";
import type { Context, Scope } from "../ampl/expand/context.ts";
import { forEachEntry } from "../ampl/expand/iterate.ts";
import { valueOf } from "../ampl/expand/lookup.ts";
import { namedSet } from "../ampl/expand/sets.ts";
import { boundsOf, startOf } from "../ampl/expand/variables.ts";
import { KIND_NAMES } from "../ampl/parser/names.ts";
import type { Declaration, Dummy, SetDeclaration } from "../ampl/syntax.ts";
import { formatMember, formatTuple, keyOf, subscripted } from "../ampl/tuple.ts";
import { EDITOR_STEPS, type Analysis } from "./analysis.ts";

const SHOWN_ENTRIES = 4;
const SHOWN_MEMBERS = 8;

export function signatureOf(target: Declaration | Dummy, { context }: Analysis): string {
  if (target.kind === "index")
    return target.set
      ? `${target.name} in ${context.quote(target.set.span)}`
      : `${target.name}, local to its function`;
  if (target.kind === "function")
    return `function ${target.name}(${target.args.map(({ name }) => name).join(", ")})`;
  const keyword =
    target.kind === "objective" ? target.sense : target.kind === "constraint" ? "subject to" : target.kind;
  return `${keyword} ${target.name}${target.indexing ? ` ${context.quote(target.indexing.span)}` : ""}`;
}

/** The comment at the end of its line, or else the comment lines just above it. */
export function commentOf({ extent }: Declaration, { program }: Analysis): string | undefined {
  const source = program.sources.find(({ name }) => name === extent.file)!;
  const commentFrom = (line: number, column: number): string | undefined =>
    /^\s*#(?!@)(.*)/
      .exec(source.text.slice(source.offset(line, column), source.offset(line + 1, 1)))?.[1]
      .trim();
  const trailing = commentFrom(extent.endLine, extent.endColumn);
  if (trailing) return trailing;
  const above: string[] = [];
  for (let line = extent.line - 1; line > 0 && above.length < 5; line--) {
    const comment = commentFrom(line, 1);
    if (!comment) break;
    above.unshift(comment);
  }
  return above.join(" ") || undefined;
}

/** Lines on its size and first values. Whatever cannot be worked out is left out. */
export function valuesOf(declaration: Declaration, { context }: Analysis): string[] {
  const lines: string[] = [];
  let count = 0;
  context.allowSteps(EDITOR_STEPS);
  try {
    forEachEntry(declaration, context, (scope) => {
      const line = count++ < SHOWN_ENTRIES ? describeEntry(declaration, scope) : undefined;
      if (line) lines.push(line);
    });
  } catch (error) {
    if (error instanceof InputError) return lines;
    throw error;
  }
  if (!declaration.indexing) return lines;
  const noun = `${declaration.kind === "var" && declaration.definition ? "defined " : ""}${KIND_NAMES[declaration.kind]}`;
  return [counted(count, noun), ...lines, ...(lines.length > 0 && count > SHOWN_ENTRIES ? ["…"] : [])];
}

function describeEntry(declaration: Declaration, scope: Scope): string | undefined {
  const { context, tuple } = scope;
  const name = subscripted(declaration.name, tuple);
  const show = (value: Value): string => showValue(value, declaration, context);
  const isWithheld = context.entity(declaration).withheld.has(keyOf(tuple));
  switch (declaration.kind) {
    case "set":
      return describeSet(name, declaration, scope);
    case "param":
      return `${name} = ${show(valueOf(declaration, tuple, context, declaration.span))}`;
    case "var": {
      if (declaration.definition) return tuple.length === 0 ? "a defined variable" : undefined;
      const start = show(startOf(declaration, scope));
      if (isWithheld) return `${name} is fixed at ${start}`;
      const { lower, upper } = boundsOf(declaration, scope);
      return `${name} in [${show(lower)}, ${show(upper)}], starts at ${start}`;
    }
    default:
      return isWithheld ? `${name} is dropped` : undefined;
  }
}

function describeSet(name: string, declaration: SetDeclaration, { context, tuple }: Scope): string {
  const set = namedSet(declaration, tuple, context, declaration.span);
  const shown = Array.from({ length: Math.min(set.size, SHOWN_MEMBERS) }, (_, i) => formatTuple(set.at(i)));
  if (set.size > SHOWN_MEMBERS) shown.splice(-2, 2, "…", formatTuple(set.at(set.size - 1)));
  return `${name} = {${shown.join(", ")}}, ${counted(set.size, "member")}`;
}

function showValue(value: Value, { span }: Declaration, { live }: Context): string {
  if (typeof value === "string") return formatMember(value);
  if (typeof value === "object" && value.hasVariables) return "another variable's start";
  if (typeof value === "object" && live.variesByInstance(value, span)) return "a value for each instance";
  return String(Number(live.preview(value, span).toPrecision(7)));
}
