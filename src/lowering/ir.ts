import type { Span } from "../model/source.ts";

/** `real2` is two neighbouring reals, worked on at once. `cell` is eight bytes that are only copied. */
export type Type = "real" | "real2" | "u32" | "i32" | "bool" | "cell" | "void";

/**
 * Where an array lives. `table` holds 4-byte integers. The others hold 8-byte cells: a `real`, or an
 * integer or truth value in the first four bytes.
 */
export type Space = "slot" | "table" | "constant" | "queue";

/** The cells of workgroup memory, which the lanes of a slot share for the length of a kernel. */
export const WORKGROUP_CELLS = 640;

export interface Place {
  readonly space: Space | "workgroup";
  /** The header field that holds the array's offset; without one, `index` counts from the space's start. */
  readonly array?: string;
  readonly index: Expression;
  /** Only the optimiser sets this: `index` is an address in WebAssembly's memory. */
  readonly isAddress?: boolean;
}

export type Expression = { readonly type: Type } & (
  | { readonly kind: "literal"; readonly value: number }
  | { readonly kind: "local"; readonly name: string }
  /** A size, or `lane`, `slot`, `LANES` or `EPSILON`. */
  | { readonly kind: "given"; readonly name: string }
  | { readonly kind: "load"; readonly place: Place }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
);

export type Loop = Extract<Statement, { kind: "for" }>;

export type Block = readonly Statement[];

/** `spans` are the places in the user's model that a generated statement comes from. */
export type Statement = { readonly spans?: readonly Span[] } & (
  | { readonly kind: "declare"; readonly name: string; readonly mutable: boolean; readonly value: Expression }
  | { readonly kind: "assign"; readonly name: string; readonly value: Expression }
  | { readonly kind: "store"; readonly place: Place; readonly value: Expression }
  | { readonly kind: "if"; readonly condition: Expression; readonly then: Block; readonly otherwise: Block }
  | {
      readonly kind: "for";
      readonly init?: Statement;
      readonly condition: Expression;
      readonly next?: Statement;
      readonly body: Block;
    }
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly value?: Expression }
  | { readonly kind: "evaluate"; readonly value: Expression }
  /** Only the optimiser makes these two. A jump goes to the end of its label, or to the start if that repeats. */
  | { readonly kind: "label"; readonly name: string; readonly repeats: boolean; readonly body: Block }
  /** `choice` picks one of the labels, and the last if it is too large. */
  | { readonly kind: "jump"; readonly labels: readonly string[]; readonly choice?: Expression }
);

export interface Routine {
  readonly name: string;
  readonly parameters: readonly { readonly name: string; readonly type: Type }[];
  readonly returns: Type;
  readonly body: Block;
  /** The CPU gets a copy of the routine for each value of its first parameter from 1 to this. */
  readonly versions?: number;
  /** The CPU gets a copy of the routine for when this other routine, which takes no arguments, returns true. */
  readonly usually?: string;
}

/** A routine that is dispatched over all slots, and acts on those whose next phase is `phase`. */
export interface Kernel {
  readonly name: string;
  readonly phase: number;
}

/** The `phase` of a kernel that acts on every slot. */
export const EVERY_PHASE = 255;

/** The layout of the u32 header: sizes, then each array's offset in its space. */
export interface Header {
  readonly sizes: readonly string[];
  readonly arrays: Readonly<Record<string, Space>>;
}

export interface Unit {
  readonly header: Header;
  readonly routines: readonly Routine[];
  readonly kernels: readonly Kernel[];
}

export function headerFields(header: Header): string[] {
  return [...header.sizes, ...Object.keys(header.arrays)];
}

/** What is given on the CPU, where a slot has one lane. */
export const ON_ONE_LANE: Readonly<Record<string, number>> = { lane: 0, LANES: 1, EPSILON: Number.EPSILON };

/** Functions that JavaScript's Math gives in f64, and shaders/real/elementary.wgsl in pairs. */
export const ELEMENTARY = ["exp", "expm1", "log", "log1p", "pow", "sin", "cos", "atan2"] as const;

/** Built-ins at which the lanes of a slot meet. shaders/README.md says which memory each puts in order. */
export const COLLECTIVES = ["sync", "syncWorkgroup", "agree", "sumOverLanes", "maxOverLanes"] as const;

/** Each built-in's result type; `same` is that of its first argument. shaders/README.md describes them. */
export const BUILTINS: Readonly<Record<string, Type | "same">> = {
  ...Object.fromEntries(ELEMENTARY.map((name) => [name, "real"])),
  abs: "same",
  min: "same",
  max: "same",
  select: "same",
  fma: "same",
  addProduct: "same",
  settled: "same",
  timesPower: "same",
  sqrt: "real",
  floor: "real",
  isFinite: "bool",
  exponent: "i32",
  powerOfTwo: "real",
  notANumber: "real",
  real: "real",
  real2: "real2",
  swapped: "real2",
  first: "real",
  second: "real",
  u32: "u32",
  i32: "i32",
  sync: "void",
  syncWorkgroup: "void",
  agree: "bool",
  sumOverLanes: "real",
  maxOverLanes: "real",
  drawTicket: "u32",
  readCounter: "u32",
};

export function literal(type: Type, value: number): Expression {
  return { kind: "literal", type, value };
}

export function local(type: Type, name: string): Expression {
  return { kind: "local", type, name };
}

const GIVES_TRUTH = new Set(["<", "<=", ">", ">=", "==", "!=", "&&", "||"]);

export function binary(operator: string, left: Expression, right: Expression): Expression {
  return { kind: "binary", type: GIVES_TRUTH.has(operator) ? "bool" : left.type, operator, left, right };
}

export function builtin(name: string, ...args: Expression[]): Expression {
  const type = BUILTINS[name];
  return { kind: "call", type: type === "same" ? args[0].type : type, name, args };
}

/** `for (var name = from; name < to; name += step)`. */
export function countedLoop(
  name: string,
  from: Expression,
  to: Expression,
  step: Expression,
  body: Block,
): Statement {
  const counter = local("u32", name);
  return {
    kind: "for",
    init: { kind: "declare", name, mutable: true, value: from },
    condition: binary("<", counter, to),
    next: { kind: "assign", name, value: binary("+", counter, step) },
    body,
  };
}
