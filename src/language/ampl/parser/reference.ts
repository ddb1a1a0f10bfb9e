import { InputError } from "../../../model/source.ts";
import { counted } from "../../../model/words.ts";
import { arityOf, type Declaration, type Reference, type Slice } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { KIND_NAMES } from "./names.ts";
import type { Term } from "./terms.ts";
import { isSingle, parsePart, parseSubscripts } from "./vector.ts";

/** A dummy, or a declared name with its subscripts. */
export function parseNamed(cursor: Cursor): Term {
  const token = cursor.peek();
  if (cursor.names.find(token.text)?.kind === "index") {
    const span = cursor.spanOf(cursor.next());
    const dummy = cursor.names.use(token.text, span);
    if (dummy.kind === "index" && !dummy.set) return parsePart(cursor, token, { kind: "dummy", dummy, span });
    if (cursor.at("[")) cursor.fail(`${token.text} is an index here and takes no subscripts`, token);
    if (dummy.kind === "index") return { kind: "dummy", dummy, span };
  }
  const reference = parseReference(cursor);
  const { declaration, span } = reference;
  if (declaration.kind !== "set") return reference;
  const { subscripts } = refuseSlice(reference);
  return { kind: "named", declaration, subscripts, span, dimension: declaration.dimension ?? 1 };
}

export function refuseSlice(node: Reference | Slice): Reference {
  if (node.kind === "reference") return node;
  throw new InputError(
    `${KIND_NAMES[node.declaration.kind]} ${node.declaration.name} cannot be sliced here`,
    node.span,
  );
}

/** The declaration that the next word names, which must be of one of `kinds`. */
export function parseDeclaredName(cursor: Cursor, kinds?: readonly Declaration["kind"][]): Declaration {
  const token = cursor.expectName("a name");
  const target = cursor.names.use(token.text, cursor.spanOf(token));
  if (target.kind !== "index" && (!kinds || kinds.includes(target.kind))) return target;
  const wanted = kinds?.map((kind) => KIND_NAMES[kind]).join(" or ") ?? "declared name";
  return cursor.fail(`${token.text} is no ${wanted}`, token);
}

/** With `allowWhole`, an indexed name may stand without subscripts. */
export function parseReference(
  cursor: Cursor,
  kinds?: readonly Declaration["kind"][],
  allowWhole: boolean = false,
): Reference | Slice {
  const start = cursor.peek();
  const declaration = parseDeclaredName(cursor, kinds);
  if (declaration.kind === "function") {
    const { name, args } = declaration;
    cursor.fail(`${name} is a function; write ${name}(${args.map((arg) => arg.name).join(", ")})`, start);
  }
  const subscripts = parseSubscripts(cursor);
  const arity = arityOf(declaration);
  // After a solve, the entries of a constraint between vectors or matrices have duals of their own.
  const hasEntries = declaration.kind === "constraint" && cursor.names.solves > 0 && !allowWhole;
  const isEntry = hasEntries && subscripts.length > arity && subscripts.every(isSingle);
  if (subscripts.length !== arity && !isEntry && !(allowWhole && subscripts.length === 0)) {
    const isWhole = subscripts.length === 0 && arity <= 2 && declaration.kind !== "set" && !kinds;
    const whole = isWhole ? `; all of it is ${declaration.name}[${Array(arity).fill("*")}]` : "";
    const hint = cursor.at("[") ? `; write ${declaration.name}[i,j]` : whole;
    const reason = `${declaration.name} takes ${arity ? counted(arity, "subscript") : "no subscripts"}, but has ${subscripts.length || "none"}`;
    throw new InputError(reason + hint, cursor.spanFrom(start));
  }
  const suffix = cursor.accept(".") ? cursor.expectName("a suffix").text : undefined;
  if (suffix && (declaration.kind === "param" || declaration.kind === "set")) {
    throw new InputError(
      `a ${KIND_NAMES[declaration.kind]} has no suffix .${suffix}`,
      cursor.spanFrom(start),
    );
  }
  const named = { declaration, suffix, span: cursor.spanFrom(start) };
  return subscripts.every(isSingle)
    ? { kind: "reference", ...named, subscripts }
    : { kind: "slice", ...named, subscripts };
}
