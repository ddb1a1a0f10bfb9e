/** The text that `display`, `print` and `printf` give. */
import { InputError } from "../../../model/source.ts";
import type { Value } from "../expand/arithmetic.ts";
import type { Scope } from "../expand/context.ts";
import { evaluateAny } from "../expand/evaluate.ts";
import { forEachMember } from "../expand/iterate.ts";
import { referTo } from "../expand/lookup.ts";
import type { MemberSet } from "../expand/member-set.ts";
import { evaluateSet, forEachTuple, namedSet } from "../expand/sets.ts";
import { entriesOf, isArray, shapeOf } from "../expand/tensor.ts";
import { isSet } from "../parser/terms.ts";
import type { ListItem, Member, Print, Tuple } from "../syntax.ts";
import { subscripted } from "../tuple.ts";
import { display, type Column } from "./display.ts";
import { general, printf } from "./printf.ts";
import { tuplesOf } from "./solved.ts";

/** Hears each value of a list in turn, with the item that gave it and the subscripts that lead to it. */
type Visit = (item: ListItem, tuple: Tuple, value: Member | Tuple[]) => void;

function walk(item: ListItem, scope: Scope, outer: Tuple, visit: Visit): void {
  const { context } = scope;
  const { span } = item;
  const plain = (value: Value): Member =>
    typeof value === "string" ? value : context.live.preview(value, span);
  const listed = (set: MemberSet): Tuple[] => {
    const members: Tuple[] = [];
    forEachTuple(set, scope, span, (member) => members.push(member));
    return members;
  };
  context.spend(10, span);
  if (item.kind === "items") {
    forEachMember(item.indexing, scope, (tuple) => {
      for (const inner of item.items) walk(inner, scope, [...outer, ...tuple], visit);
    });
  } else if (item.kind === "whole") {
    const { declaration } = item;
    for (const tuple of tuplesOf(declaration, context)) {
      const value =
        declaration.kind === "set"
          ? listed(namedSet(declaration, tuple, context, span))
          : plain(referTo({ ...item, kind: "reference", subscripts: [] }, tuple, scope));
      visit(item, [...outer, ...tuple], value);
    }
  } else if (item.kind === "generic") {
    let number = 0;
    for (const declaration of context.program.declarations.values()) {
      for (const tuple of declaration.kind.startsWith(item.of) ? tuplesOf(declaration, context) : []) {
        const node = { ...item, kind: "reference", declaration, subscripts: [] } as const;
        visit(
          item,
          [...outer, ++number],
          item.isName ? subscripted(declaration.name, tuple) : plain(referTo(node, tuple, scope)),
        );
      }
    }
  } else if (isSet(item)) {
    visit(item, outer, listed(evaluateSet(item, scope)));
  } else {
    const value = evaluateAny(item, scope);
    if (!isArray(value)) return visit(item, outer, plain(value));
    const [, width] = shapeOf(value);
    entriesOf(value).forEach((entry, i) =>
      visit(
        item,
        [...outer, ...(width ? [Math.floor(i / width) + 1, (i % width) + 1] : [i + 1])],
        plain(entry),
      ),
    );
  }
}

function leavesOf(item: ListItem): ListItem[] {
  return item.kind === "items" ? item.items.flatMap(leavesOf) : [item];
}

function columnsOf({ indexing, items, span }: Print, scope: Scope): Column[] {
  const whole: ListItem = { kind: "items", indexing, items, span };
  const found = new Map(
    leavesOf(whole).map((item) => [
      item,
      { label: scope.context.quote(item.span), rows: [] as Column["rows"], sets: [] as Column[] },
    ]),
  );
  walk(whole, scope, [], (item, tuple, value) => {
    const { label, rows, sets } = found.get(item)!;
    if (Array.isArray(value)) sets.push({ label: subscripted(label, tuple), rows: [], members: value });
    else rows.push({ tuple, value });
  });
  return [...found.values()].flatMap(({ sets, ...column }) => (sets.length > 0 ? sets : [column]));
}

export function print(command: Print, scope: Scope, write: (text: string) => void): void {
  const { style, indexing, items, span } = command;
  const option = (name: string): string | undefined => scope.context.options.get(name)?.value;
  if (style === "display")
    return write(display(columnsOf(command, scope), Number(option("display_precision") ?? 6) || 0));
  forEachMember(indexing, scope, () => {
    const values: Member[] = [];
    walk({ kind: "items", items, span }, scope, [], (_item, _tuple, value) => {
      for (const member of [value].flat(2)) values.push(member);
    });
    if (style === "print") {
      const digits = Number(option("print_precision")) || 0;
      const words = values.map((value) => (typeof value === "number" ? general(value, digits) : value));
      return write(`${words.join(option("print_separator") ?? " ")}\n`);
    }
    if (typeof values[0] !== "string") throw new InputError("printf begins with a format in quotes", span);
    write(printf(values[0], values.slice(1), span));
  });
}
