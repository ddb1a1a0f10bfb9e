import type { CompiledModel } from "../../compiler/compile.ts";
import { CODES, SLOT_FIELDS } from "../../generated/layout.ts";
import type { Layout } from "../memory/layout.ts";
import type { ArrayIn } from "../memory/arrange.ts";
import type { Precision } from "../memory/precision.ts";
import type { Iterate } from "../../model/trace.ts";

export type SlotField = keyof typeof SLOT_FIELDS;

/** A copy of one slot's memory, read and changed by the shaders' names. */
export class SlotView {
  private readonly words: Uint32Array;

  constructor(
    readonly cells: ArrayBuffer,
    readonly layout: Layout,
    private readonly precision: Precision,
  ) {
    this.words = new Uint32Array(cells);
  }

  get(field: SlotField): number {
    const { cell, type } = SLOT_FIELDS[field];
    return type === "real" ? this.precision.decode(this.cells, cell, 1)[0] : this.words[2 * cell];
  }

  set(field: SlotField, value: number): void {
    const { cell, type } = SLOT_FIELDS[field];
    if (type === "real") this.writeCells(cell, Float64Array.of(value));
    else this.words[2 * cell] = value;
  }

  reals(array: ArrayIn<"slot">, count: number, first: number = 0): Float64Array<ArrayBuffer> {
    return this.precision.decode(this.cells, this.layout.offsets[array] + first, count);
  }

  /** The variables' part of a vector, without the user's scaling. */
  inModelUnits(array: "x" | "dx"): Float64Array<ArrayBuffer> {
    const { variables, scaledVariables } = this.layout.sizes;
    const values = this.reals(array, variables);
    this.reals("variableScale", scaledVariables).forEach((scale, i) => (values[i] /= scale));
    return values;
  }

  integer(array: ArrayIn<"slot">, index: number): number {
    return this.words[2 * (this.layout.offsets[array] + index)];
  }

  write(array: ArrayIn<"slot">, values: Float64Array<ArrayBuffer>): void {
    this.writeCells(this.layout.offsets[array], values);
  }

  private writeCells(first: number, values: Float64Array<ArrayBuffer>): void {
    this.words.set(new Uint32Array(this.precision.encode(values)), 2 * first);
  }
}

type Positions = Record<keyof Iterate, { array: "x" | "y" | "z"; indices: number[] }>;

/** Where IPOPT's vectors lie in the slot's: it leaves out what is fixed or absent, and keeps the model's order. */
function positionsOf(
  slot: SlotView,
  { rowConstraints, boundTables }: CompiledModel,
  isRestoring: boolean,
): Positions {
  const { variables, slacks, rows, primals, bounds } = slot.layout.sizes;
  const range = (count: number): number[] => [...Array(count).keys()];
  const isFixed = (i: number): boolean => slot.integer("isFixed", i) !== 0;
  const isInequality = (row: number): boolean => row < slacks && !isFixed(variables + row);
  const inOrder = range(rows).sort((a, b) => rowConstraints[a] - rowConstraints[b]);
  const [equalities, inequalities] = [
    inOrder.filter((row) => !isInequality(row)),
    inOrder.filter(isInequality),
  ];
  const elastics = isRestoring
    ? [equalities, inequalities].flatMap((part) => [...part, ...part.map((row) => rows + row)])
    : [];

  const limits = slot.reals("limit", bounds);
  const boundsOf = (ofSlacks: boolean, side: number): number[] =>
    range(bounds).filter((bound) => {
      const owner = boundTables.boundOwner[bound];
      return limits[bound] < CODES.HUGE / 2 && (owner & 1) === side && owner >> 1 >= variables === ofSlacks;
    });
  return {
    x: {
      array: "x",
      indices: [...range(variables).filter((i) => !isFixed(i)), ...elastics.map((k) => primals + k)],
    },
    s: { array: "x", indices: inequalities.map((row) => variables + row) },
    y_c: { array: "y", indices: equalities },
    y_d: { array: "y", indices: inequalities },
    z_L: { array: "z", indices: [...boundsOf(false, 0), ...elastics.map((k) => bounds + k)] },
    z_U: { array: "z", indices: boundsOf(false, 1) },
    v_L: { array: "z", indices: boundsOf(true, 0) },
    v_U: { array: "z", indices: boundsOf(true, 1) },
  };
}

function vectorsOf(slot: SlotView): Record<"x" | "y" | "z", Float64Array<ArrayBuffer>> {
  const { primals, rows, bounds } = slot.layout.sizes;
  return {
    x: slot.reals("x", primals + 2 * rows),
    y: slot.reals("y", rows),
    z: slot.reals("z", bounds + 2 * rows),
  };
}

export function readIterate(slot: SlotView, compiled: CompiledModel): Iterate {
  const vectors = vectorsOf(slot);
  const parts = Object.entries(positionsOf(slot, compiled, slot.get("state.isRestoring") !== 0));
  return Object.fromEntries(
    parts.map(([name, { array, indices }]) => [name, indices.map((i) => vectors[array][i])]),
  ) as Iterate;
}

/** Puts in another iterate of the same shape, and has the slot evaluate it next. */
export function writeIterate(slot: SlotView, compiled: CompiledModel, iterate: Iterate): void {
  const vectors = vectorsOf(slot);
  for (const [name, { array, indices }] of Object.entries(
    positionsOf(slot, compiled, slot.get("state.isRestoring") !== 0),
  )) {
    indices.forEach((index, k) => (vectors[array][index] = iterate[name as keyof Iterate][k]));
  }
  for (const array of ["x", "y", "z"] as const) slot.write(array, vectors[array]);
  slot.write("operands", slot.inModelUnits("x"));
  slot.set("lineSearch.kind", CODES.TRIAL_JUMP);
  slot.set("lineSearch.alpha", 0);
  slot.set("lineSearch.clipsMultipliers", 0);
  slot.set("state.next", CODES.PHASE_VALUES);
}
