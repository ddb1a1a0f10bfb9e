/** Declarations of sets, parameters and variables. Each parser starts after the statement's keyword. */
import { InputError } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import {
  isInfinite,
  type Coefficient,
  type Comparison,
  type Declaration,
  type ParameterDeclaration,
  type SetDeclaration,
  type SetNode,
  type ValueNode,
  type VariableDeclaration,
} from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseCondition, parseSet, parseValue } from "./expression.ts";
import { findClosing, parseIndexing, parseRepeated } from "./indexing.ts";
import { numberValue } from "./lexer.ts";
import { KIND_NAMES } from "./names.ts";
import { parseInterval } from "./operand.ts";
import { parseReference, refuseSlice } from "./reference.ts";
import { commonDimension } from "./terms.ts";

export const COMPARISONS: readonly string[] = ["<", "<=", "=", "!=", ">=", ">"];

const PLACEMENTS: readonly string[] = ["coeff", "obj", "cover", "from", "to"];

type Head = Pick<Declaration, "name" | "span" | "extent" | "indexing" | "uses" | "depth">;

/** The name, its optional alias and its indexing. */
export function parseHead(cursor: Cursor): Head {
  const token = cursor.expectName("a name");
  const span = cursor.spanOf(token);
  if (cursor.peek().kind === "string") cursor.next();
  if (cursor.at("[")) cursor.fail(`a declaration is indexed with braces, as in ${token.text} {1..n}`);
  const indexing = cursor.at("{")
    ? { ...parseIndexing(cursor), isRandom: cursor.names.randomCalls > 0 }
    : undefined;
  return { name: token.text, span, extent: span, indexing, uses: cursor.names.uses, depth: 0 };
}

/** Attributes stand in any order, with or without commas. */
function parseAttributes(cursor: Cursor, parseAttribute: (word: string) => boolean): void {
  do cursor.accept(",");
  while (parseAttribute(cursor.word()));
}

function after<Result>(cursor: Cursor, parse: (cursor: Cursor) => Result): Result {
  cursor.next();
  return parse(cursor);
}

function refuseSecond(cursor: Cursor, name: string, earlier: unknown): void {
  if (earlier) cursor.fail(`${name} already has a value or a default`);
}

/** After `in`, `within` and `by`, an interval may stand as `[a, b]` or `(a, b)`. */
function parseSuperset(cursor: Cursor): SetNode {
  const comma = cursor.at("(") ? findClosing(cursor, (word) => word === ",", 1) : undefined;
  const isInterval = cursor.at("[") || (comma !== undefined && cursor.at(",", comma));
  return isInterval ? parseInterval(cursor) : parseSet(cursor);
}

function parseNumberSet(cursor: Cursor): SetNode {
  const set = parseSuperset(cursor);
  commonDimension(1, set.dimension, set.span);
  return set;
}

export function variableAmong(uses: ReadonlySet<Declaration>): Declaration | undefined {
  return [...uses].find(({ kind }) => kind !== "set" && kind !== "param" && kind !== "function");
}

function refuseVariables({ kind, name, span, uses }: Declaration): void {
  const used = variableAmong(uses);
  if (!used) return;
  const hint = kind === "param" ? `; "var ${name} = ..." names an expression in variables` : "";
  const reason = `${KIND_NAMES[kind]} ${name} cannot depend on ${KIND_NAMES[used.kind]} ${used.name}`;
  throw new InputError(reason + hint, span);
}

export function parseSetDeclaration(cursor: Cursor): SetDeclaration {
  const set = cursor.names.declare<SetDeclaration>({ kind: "set", ...parseHead(cursor), within: [] });
  const parseMatching = (parse: (cursor: Cursor) => SetNode): SetNode => {
    const node = after(cursor, parse);
    set.dimension = commonDimension(set.dimension ?? 0, node.dimension, node.span) || undefined;
    return node;
  };
  parseAttributes(cursor, (word) => {
    if (word === ":=" || word === "=" || word === "default") {
      refuseSecond(cursor, set.name, set.value ?? set.fallback);
      set[word === "default" ? "fallback" : "value"] = parseMatching(parseSet);
    } else if (word === "within" || word === "in") set.within.push(parseMatching(parseSuperset));
    else if (word === "dimen") set.dimension = parseDimension(cursor, set.dimension);
    else if (word === "ordered" || word === "circular") set.order = parseOrder(cursor);
    else return false;
    return true;
  });
  set.isInfinite = set.value && isInfinite(set.value);
  refuseVariables(set);
  return set;
}

function parseDimension(cursor: Cursor, known: number = 0): number {
  const token = after(cursor, () => cursor.peek());
  const dimension = token.kind === "number" ? numberValue(token.text) : NaN;
  if (!Number.isInteger(dimension) || dimension < 1) cursor.unexpected("a whole number above 0");
  const span = cursor.spanOf(cursor.next());
  enforceLimit("dimension", dimension, span);
  return commonDimension(known, dimension, span);
}

function parseOrder(cursor: Cursor): SetDeclaration["order"] {
  const circular = cursor.next().text === "circular";
  if (!cursor.accept("by")) return { circular, reversed: false };
  return { circular, reversed: cursor.accept("reversed"), by: parseNumberSet(cursor) };
}

export function parseParameterDeclaration(cursor: Cursor): ParameterDeclaration {
  const head = parseHead(cursor);
  const parameter = cursor.names.declare<ParameterDeclaration>({
    kind: "param",
    ...head,
    bounds: [],
    within: [],
  });
  let isLogical = false;
  parseAttributes(cursor, (word) => {
    if (word === ":=" || word === "=" || word === "default") {
      refuseSecond(cursor, head.name, parameter.value ?? parameter.fallback);
      parameter[word === "default" ? "fallback" : "value"] = after(
        cursor,
        isLogical ? parseCondition : parseValue,
      );
    } else if (COMPARISONS.includes(word)) {
      parameter.bounds.push({ operator: word as Comparison, bound: after(cursor, parseValue) });
    } else if (word === "in" || word === "within") parameter.within.push(after(cursor, parseNumberSet));
    else if (word === "integer" || word === "binary" || word === "symbolic" || word === "logical") {
      isLogical = cursor.next().text === "logical";
      parameter.type = word === "logical" ? "binary" : word;
    } else return false;
    return true;
  });
  // GNU MathProg computes its reports so.
  if (cursor.names.solves === 0) refuseVariables(parameter);
  return parameter;
}

/** Also an `arc`, which is a variable with `from` and `to`. */
export function parseVariableDeclaration(cursor: Cursor): VariableDeclaration {
  const lists = { lower: [], upper: [], within: [], coefficients: [] };
  const variable = cursor.names.declare<VariableDeclaration>({ kind: "var", ...parseHead(cursor), ...lists });
  parseAttributes(cursor, (word) => {
    if (word === ">=") variable.lower.push(after(cursor, parseValue));
    else if (word === "<=") variable.upper.push(after(cursor, parseValue));
    else if (word === ":=" || word === "default") variable.start = after(cursor, parseValue);
    else if (word === "=") variable.definition = after(cursor, parseValue);
    else if (word === "in") variable.within.push(after(cursor, parseNumberSet));
    else if (word === "integer" || word === "binary") variable.type = after(cursor, () => word);
    else if (word === "suffix") parseSuffixValue(cursor, variable);
    else if (word === "symbolic") cursor.fail("symbolic variables are not supported");
    else if (word === "<" || word === ">") cursor.fail(`a bound cannot be strict; write "${word}="`);
    else if (PLACEMENTS.includes(word)) {
      cursor.next();
      const parseNext = (): Coefficient => parseCoefficient(cursor, word);
      do variable.coefficients.push(parseRepeated(cursor, parseNext));
      while (word !== "from" && word !== "to" && acceptAnotherRow(cursor));
    } else return false;
    return true;
  });
  return variable;
}

/** Only `scaling_factor` is kept. */
export function parseSuffixValue(cursor: Cursor, declaration: { scale?: ValueNode }): void {
  cursor.next();
  const { text } = cursor.expectName("a suffix");
  const value = parseValue(cursor);
  if (text === "scaling_factor") declaration.scale = value;
}

function acceptAnotherRow(cursor: Cursor): boolean {
  const kind = cursor.names.find(cursor.word(1))?.kind;
  const isRow = kind === "constraint" || kind === "objective";
  return (isRow || cursor.at("{", 1)) && !cursor.at("obj", 1) && cursor.accept(",");
}

function parseCoefficient(cursor: Cursor, word: string): Coefficient {
  const row = refuseSlice(parseReference(cursor, ["constraint", "objective"]));
  const sign = word === "from" ? -1 : 1;
  if (word === "coeff" || word === "obj") return { row, sign, factor: parseValue(cursor) };
  const isBare =
    word === "cover" ||
    cursor.atEnd ||
    [";", ",", ":=", ...COMPARISONS, ...PLACEMENTS].includes(cursor.word());
  return { row, sign, factor: isBare ? undefined : parseValue(cursor) };
}
