/** What the caller asks of parameters, and what the text asks of the solver. */
import type { Model } from "../../../model/model.ts";
import { InputError, type Span } from "../../../model/source.ts";
import { nearestName } from "../../../model/suggest.ts";
import { counted } from "../../../model/words.ts";
import { isRecoverable } from "../../limits.ts";
import { Cursor } from "../parser/cursor.ts";
import { fill, parseTemplate, starsIn } from "../parser/data-items.ts";
import { isNumeral, numberValue } from "../parser/lexer.ts";
import { didYouMean, KIND_NAMES, Names } from "../parser/names.ts";
import { SourceText } from "../parser/source-text.ts";
import { arityOf, type Member, type ParameterDeclaration, type Tuple } from "../syntax.ts";
import { keyOf } from "../tuple.ts";
import type { Context } from "./context.ts";
import { bindMember } from "./iterate.ts";
import { valueOf } from "./lookup.ts";

export interface AmplSettings {
  /** Values that replace the text's, by name: `n`, `a[1]`, `cost['beef']` or `cost[beef]`. */
  readonly set?: Readonly<Record<string, number | string>>;
  /** Parameters that must stay changeable, as a table's columns. Other names are ignored. */
  readonly varying?: readonly string[];
  /** For the random draws that shape the model. */
  readonly seed?: number;
  /** Names or slices whose values results are to hold. */
  readonly keep?: readonly string[];
  /** Parameters, whole or single entries, by which results are to be differentiated. */
  readonly sensitivity?: readonly string[];
}

function findEntry(
  written: string,
  context: Context,
  verb: string = "set",
): { declaration: ParameterDeclaration; tuple: Tuple } {
  const { declarations } = context.program;
  const cursor = new Cursor(new SourceText(written), new Names(), "data");
  const name = cursor.next().text;
  const declaration = declarations.get(name);
  if (declaration?.kind !== "param") {
    const parameters = [...declarations.values()]
      .filter(({ kind }) => kind === "param")
      .map((each) => each.name);
    const hint = declaration ? `, but a ${KIND_NAMES[declaration.kind]}` : didYouMean(name, parameters);
    throw new InputError(`cannot ${verb} ${written}: it is no parameter of the model${hint}`);
  }
  const arity = arityOf(declaration);
  try {
    const template = cursor.at("[") ? parseTemplate(cursor, name, arity) : [];
    if (cursor.atEnd && template.length === arity && starsIn(template) === 0)
      return { declaration, tuple: fill(template, []) };
  } catch (error) {
    if (!isRecoverable(error)) throw error;
  }
  const wanted = arity ? counted(arity, "subscript") : "no subscripts";
  throw new InputError(`cannot ${verb} ${written}: ${name} takes ${wanted}`);
}

function toMember(name: string, given: number | string, { type }: ParameterDeclaration): Member {
  const text = new SourceText(String(given).trim()).plain;
  if (isNumeral(text)) return numberValue(text);
  if (type === "symbolic") return String(given);
  throw new InputError(`cannot set ${name} to "${given}": it must be a number`);
}

export function applySettings(
  { set = {}, varying = [], sensitivity = [] }: AmplSettings,
  context: Context,
): void {
  for (const written of sensitivity) {
    const declaration = context.program.declarations.get(written.trim());
    context.shifts.push({
      written,
      ...(declaration?.kind === "param" ? { declaration } : findEntry(written, context, "differentiate by")),
    });
  }
  const columns = new Set(varying);
  for (const name of new Set([...Object.keys(set), ...varying])) {
    let entry;
    try {
      entry = findEntry(name, context);
    } catch (error) {
      if (columns.has(name) && isRecoverable(error)) continue;
      throw error;
    }
    const { declaration, tuple } = entry;
    const { overrides } = context.entity(declaration);
    overrides.set(keyOf(tuple), {
      ...overrides.get(keyOf(tuple)),
      tuple,
      ...(Object.hasOwn(set, name) && { value: toMember(name, set[name], declaration) }),
      ...(columns.has(name) && { column: name }),
    });
  }
}

/** Makes every column a parameter of the model, used or not, and drops those whose subscripts do not exist. */
export function resolveOverrides(context: Context): void {
  for (const declaration of context.program.declarations.values()) {
    const { overrides } = context.entity(declaration);
    for (const [key, { tuple, column }] of overrides) {
      const isStray =
        column !== undefined && !bindMember(declaration.indexing, tuple, context.scope(declaration.name));
      if (isStray) overrides.delete(key);
      else valueOf(declaration, tuple, context, declaration.span);
    }
  }
}

const OPTIONS: readonly string[] = ["instances", "ipopt_options", "presolve", "relax_integrality"];

/** Any name may be an option in AMPL, so a mistyped one is no error. Other solvers' names are near to IPOPT's. */
function warnOfMistyped(context: Context): void {
  for (const [name, { span }] of context.options) {
    const meant = name.length < 20 && nearestName(name, OPTIONS, name.endsWith("_options") ? 0 : 2);
    if (meant && meant !== name) context.warn(`option ${name} does nothing; did you mean ${meant}?`, span);
  }
}

/** The settings in the value of `ipopt_options`. */
export function optionPairs(text: string, span?: Span): Record<string, string> {
  const words = new SourceText(text).plain.match(/"[^"]*"|'[^']*'|[^\s=]+/g) ?? [];
  if (words.length % 2 === 1)
    throw new InputError("ipopt_options must be pairs such as 'tol=1e-6 max_iter=100'", span);
  return Object.fromEntries(
    words.flatMap((name, i) => (i % 2 === 0 ? [[name, words[i + 1].replace(/^["']|["']$/g, "")]] : [])),
  );
}

export function readOptions(context: Context): Pick<Model, "instances" | "options"> {
  warnOfMistyped(context);
  const solver = context.options.get("ipopt_options");
  const options = optionPairs(solver?.value ?? "", solver?.span);
  const batch = context.options.get("instances");
  if (!batch) return { options };
  const instances = Number(batch.value);
  if (!Number.isSafeInteger(instances) || instances < 1) {
    throw new InputError(
      `option instances must be a whole number of at least 1, not "${batch.value}"`,
      batch.span,
    );
  }
  return { instances, options };
}
