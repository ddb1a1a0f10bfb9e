/** The layouts of `display`. */
import type { Member, Tuple } from "../syntax.ts";
import { keyOf, type Key } from "../tuple.ts";
import { shown } from "./printf.ts";

/** What stands under one name: values by their subscripts, or a set's members. */
export interface Column {
  readonly label: string;
  readonly rows: { readonly tuple: Tuple; readonly value: Member }[];
  readonly members?: readonly Tuple[];
}

/** A matrix with more columns is listed entry by entry. */
const WIDEST_MATRIX = 16;

/** The first `labels` cells of a line are set to the left, the others to the right. */
function aligned(lines: readonly string[][], labels: number): string {
  const widths = lines.reduce(
    (most, line) => most.map((width, i) => Math.max(width, line[i].length)),
    lines[0].map(() => 0),
  );
  const cell = (text: string, i: number): string =>
    i < labels ? text.padEnd(widths[i]) : text.padStart(widths[i] + 1);
  return lines.map((line) => line.map(cell).join(" ").trimEnd()).join("\n");
}

function arityOf({ rows, members }: Column): number {
  return members ? -1 : (rows[0]?.tuple.length ?? -1);
}

function table(columns: readonly Column[], digits: number): string {
  const arity = arityOf(columns[0]);
  const lines = new Map<Key, string[]>();
  columns.forEach(({ rows }, i) => {
    for (const { tuple, value } of rows) {
      const key = keyOf(tuple);
      if (!lines.has(key))
        lines.set(key, [...tuple.map((member) => shown(member)), ...columns.map(() => ".")]);
      lines.get(key)![arity + i] = shown(value, digits);
    }
  });
  if (columns.length === 1)
    return `${columns[0].label}${arity === 1 ? " [*]" : ""} :=\n${aligned([...lines.values()], arity)}\n;`;
  const head = [":", ...Array<string>(arity - 1).fill(""), ...columns.map(({ label }) => label)];
  return `${aligned([head, ...lines.values()], arity).replace("\n", " :=\n")}\n;`;
}

function matrix({ label, rows }: Column, digits: number): string | undefined {
  const columns = new Map<Member, Column>();
  for (const { tuple, value } of rows) {
    if (!columns.has(tuple[1])) columns.set(tuple[1], { label: shown(tuple[1]), rows: [] });
    columns.get(tuple[1])!.rows.push({ tuple: [tuple[0]], value });
  }
  if (columns.size < 2 || columns.size > WIDEST_MATRIX) return undefined;
  return `${label} [*,*]\n${table([...columns.values()], digits)}`;
}

function block(group: readonly Column[], digits: number): string {
  const [{ label, members }] = group;
  const arity = arityOf(group[0]);
  const member = (tuple: Tuple): string =>
    tuple.length === 1 ? shown(tuple[0]) : `(${tuple.map((part) => shown(part))})`;
  if (members) return `set ${label} := ${members.map(member).join(" ")};`;
  if (arity < 0) return `${label}; # empty`;
  if (arity === 0)
    return group.map((each) => `${each.label} = ${shown(each.rows[0].value, digits)}`).join("\n");
  return (arity === 2 && group.length === 1 && matrix(group[0], digits)) || table(group, digits);
}

/** Neighbours with as many subscripts share a table. */
export function display(columns: readonly Column[], digits: number): string {
  const groups: Column[][] = [];
  for (const column of columns) {
    const group = groups.at(-1);
    if (group && arityOf(column) >= 0 && arityOf(group[0]) === arityOf(column)) group.push(column);
    else groups.push([column]);
  }
  return groups.map((group) => `${block(group, digits)}\n\n`).join("");
}
