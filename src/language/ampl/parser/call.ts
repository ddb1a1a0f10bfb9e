import { InputError, type Span } from "../../../model/source.ts";
import {
  findBuiltin,
  FUNCTION_NAMES,
  INTEGRATORS,
  RANDOM_FUNCTIONS,
  SET_FUNCTIONS,
  type Builtin,
} from "../builtins.ts";
import type { FunctionDeclaration, ValueNode } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseTerm, parseValue } from "./expression.ts";
import { parseRepeated } from "./indexing.ts";
import type { Token } from "./lexer.ts";
import { didYouMean } from "./names.ts";
import { asSet, asValue, commonDimension, LEVEL, type Term } from "./terms.ts";

type Signature = Pick<Builtin, "args">;

/** What other languages call AMPL's functions. */
const FOREIGN: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ln: "log",
    pow: "x^y",
    sqr: "x^2",
    fabs: "abs",
    arctan: "atan",
    arcsin: "asin",
    arccos: "acos",
  }),
);

export function parseCall(cursor: Cursor): ValueNode {
  const start = cursor.next();
  const name = start.text;
  const own = cursor.names.find(name);
  const builtin =
    own?.kind === "function"
      ? useFunction(cursor, own, start)
      : (findBuiltin(name) ?? refuseCall(cursor, start));
  const parseArguments = <Item>(parseItem: () => Item): Item[] => {
    cursor.expect("(");
    const items = cursor.at(")") ? [] : cursor.list(parseItem);
    cursor.expect(")");
    const isSurface = name === "spline" && own?.kind !== "function" && items.length === 5;
    if (!isSurface) checkCount(name, builtin, items.length, cursor.spanFrom(start));
    return items;
  };
  const parseItem = (): ValueNode => parseValue(cursor, LEVEL.or);
  if (own?.kind === "function") {
    return { kind: "apply", declaration: own, args: parseArguments(parseItem), span: cursor.spanFrom(start) };
  }
  if (INTEGRATORS.has(name)) {
    const [rate, ...args] = parseArguments(parseItem);
    if (rate.kind === "apply" && rate.args.length > 0)
      return { kind: "integrate", method: name, rate, args, span: cursor.spanFrom(start) };
    const reason = `${name} needs a call of one of the model's functions, with the state first, as in ${name}(f(x[k,*], u[k,*]), dt)`;
    throw new InputError(reason, rate.span);
  }
  if (RANDOM_FUNCTIONS.has(name)) cursor.names.randomCalls++;
  if (SET_FUNCTIONS.has(name)) {
    const terms = parseArguments(() => parseTerm(cursor, LEVEL.union));
    return toQuery(name, builtin, terms, cursor.spanFrom(start));
  }
  const isVariadic = builtin.args.includes("...");
  const args = parseArguments(() => (isVariadic ? parseRepeated(cursor, parseItem) : { item: parseItem() }));
  return { kind: "call", name, args, span: cursor.spanFrom(start) };
}

function useFunction({ names, source }: Cursor, declaration: FunctionDeclaration, token: Token): Signature {
  names.use(token.text, source.span(token.start, token.end));
  if (declaration.variable) names.uses.add(declaration.variable);
  if (!declaration.body) names.recursions++;
  return { args: declaration.args.map(({ name }) => name) };
}

function refuseCall(cursor: Cursor, token: Token): never {
  const name = token.text;
  if (cursor.names.find(name)) {
    cursor.fail(`${name} is no function; subscripts go in [ ], and a product needs a "*"`, token);
  }
  const own = [...cursor.names.declarations.values()].filter(({ kind }) => kind === "function");
  const known = [...own.map((each) => each.name), ...FUNCTION_NAMES];
  const hint = FOREIGN.has(name) ? `; did you mean ${FOREIGN.get(name)}?` : didYouMean(name, known);
  return cursor.fail(`there is no function ${name}${hint}`, token);
}

function checkCount(name: string, { args }: Signature, count: number, span: Span): void {
  const fewest = args.filter((arg) => arg !== "..." && !arg.endsWith("?")).length;
  if (count >= fewest && (count <= args.length || args.includes("..."))) return;
  throw new InputError(`wrong number of arguments; write ${name}(${args.join(", ")})`, span);
}

function toQuery(name: string, builtin: Signature, terms: readonly Term[], span: Span): ValueNode {
  const setPosition = builtin.args.findIndex((arg) => arg.startsWith("set"));
  const [member] = terms;
  const set = terms.at(setPosition) ?? (member.kind === "dummy" ? member.dummy.set : undefined);
  if (!set) throw new InputError(`${name} needs the set too, as in ${name}(member, set)`, span);
  if (name !== "card" && name !== "arity") commonDimension(1, asSet(set).dimension, span);
  const args = terms.filter((_, position) => position !== setPosition).map(asValue);
  return { kind: "query", name, set: asSet(set), args, span };
}
