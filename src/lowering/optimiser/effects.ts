import type { Block, Expression, Place, Routine, Statement } from "../ir.ts";

/** Stands for every region of a slot. */
const WHOLE_SLOT = "slotCell";
const ANY_FIELD = "slot";

/**
 * The part of memory that a place lies in: an array, or one field of a struct. Arrays that share their memory
 * are regions of their own, since only one of them is in use at a time.
 */
export function regionOf({ space, array, index }: Place): string {
  if (array) return space === "slot" ? array : `${space} ${array}`;
  return space === "workgroup" || index.kind !== "literal" ? space : `${space} ${index.value}`;
}

export function mayOverlap(a: string, b: string): boolean {
  const covers = (wide: string, other: string): boolean =>
    wide === WHOLE_SLOT
      ? !/^(table|constant|queue)/.test(other)
      : wide === ANY_FIELD && other.startsWith("slot ");
  return a === b || covers(a, b) || covers(b, a);
}

/** Calls `visit` on every statement and expression. */
export function walk(
  root: Block | Statement | Expression,
  visit: (node: Statement | Expression) => void,
): void {
  const step = (node: unknown): void => {
    if (typeof node !== "object" || node === null) return;
    if ("kind" in node) visit(node as Statement | Expression);
    Object.values(node).forEach(step);
  };
  step(root);
}

/** What running some code may change. */
export class Effects {
  private readonly ofRoutines = new Map<string, string[]>();

  constructor(private readonly routines: ReadonlyMap<string, Routine>) {}

  regionsWrittenBy(code: Block | Statement | Expression): string[] {
    const regions = new Set<string>();
    walk(code, (node) => {
      if (node.kind === "store") regions.add(regionOf(node.place));
      const callee = node.kind === "call" && this.routines.get(node.name);
      if (!callee) return;
      if (!this.ofRoutines.has(callee.name))
        this.ofRoutines.set(callee.name, this.regionsWrittenBy(callee.body));
      for (const region of this.ofRoutines.get(callee.name)!) regions.add(region);
    });
    return [...regions];
  }
}

export function localsAssignedBy(code: Block): Set<string> {
  const names = new Set<string>();
  walk(code, (node) => node.kind === "assign" && names.add(node.name));
  return names;
}
