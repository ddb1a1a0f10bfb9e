import type { DrawingKind, SHAPES, UP_AXES } from "../../tooling/index.ts";

/**
 * Where a number is found: at this index of an instance's row or, if negative, at `~cell` of the layout's
 * `shared` numbers, which are the same for all instances.
 */
export type Cell = number;

/** What a batch draws, with the numbers left out that differ between instances. Plain data. */
export interface SceneLayout {
  readonly layers: readonly Layer[];
  /** Stand in for the layers where the model has no drawing. */
  readonly plots: readonly Plot[];
  readonly view: View;
  /** Instances with a number below this are drawn. */
  readonly capacity: number;
  readonly shared: Float32Array;
  /** The rows of a few instances at their first guess, to frame the scene before any is solved. */
  readonly guesses: readonly Float32Array[];
}

export interface View {
  readonly up: (typeof UP_AXES)[number];
  /** No position has a third coordinate. */
  readonly flat: boolean;
  readonly from?: readonly number[];
  readonly time?: number;
}

/** One drawing statement. */
export interface Layer {
  readonly kind: Exclude<DrawingKind, "view">;
  readonly shape: (typeof SHAPES)[number];
  /** Some of its numbers differ between instances. */
  readonly varies: boolean;
  /** Some of them depend on the variables, or it is a vehicle that a script moves. */
  readonly isAnswer: boolean;
  readonly moves: boolean;
  readonly things: readonly Thing[];
}

/** A dot, a line, a solid, or a corner of a path. */
export interface Thing {
  /** One, or those of its motion in order of time. */
  readonly frames: readonly Frame[];
  /** In a path: a line joins it to the thing before it. */
  readonly joined: boolean;
  readonly handle?: Handle;
}

/** The cells of `position` and of each attribute. A colour's name has become its number. */
export type Frame = Readonly<Record<string, readonly Cell[] | undefined>>;

/** The parameters that follow a drag, axis by axis. */
export interface Handle {
  readonly names: readonly string[];
  readonly values: readonly number[];
  readonly least: readonly number[];
  readonly most: readonly number[];
}

/** Variables of one name, along one of their indices; or the variables that have no index. */
export interface Plot {
  readonly title: string;
  readonly labels: readonly string[];
  readonly cells: readonly Cell[];
}

export function readCell(layout: SceneLayout, row: Float32Array, cell: Cell): number {
  return cell < 0 ? layout.shared[~cell] : row[cell];
}
