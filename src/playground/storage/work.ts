import type { Status } from "../../index.ts";
import type { Batching } from "../../tooling/index.ts";
import type { BackendChoice, ProblemSource } from "../solver/protocol.ts";

export const COLOUR_MODES = ["iterations", "cost", "status", "branch"] as const;
export type ColourBy = (typeof COLOUR_MODES)[number];

export interface Camera {
  readonly position: readonly [number, number, number];
  readonly target: readonly [number, number, number];
}

/** The results that were picked in a chart. A range includes both ends. */
export type Brush =
  | { readonly field: "iterations" | "objective"; readonly range: readonly [number, number] }
  | { readonly field: "status"; readonly status: Status }
  /** Ascending. Each pair is the first of a run of instances, and the first after it. */
  | { readonly field: "instance"; readonly edges: readonly number[] };

/** What is asked of a batch beyond its results. */
export interface Study {
  /** The keys of the quantities that are plotted. */
  readonly x?: string;
  readonly y?: string;
  readonly colour?: string;
  /** The parameter of the inspector's sensitivities. */
  readonly by?: string;
  /** Options as `name=value` words. Race then compares these with the work's own, not two kinds of batching. */
  readonly rival?: string;
}

export const UPPER_VIEWS = ["scene", "map", "study", "compiled"] as const;
export const LOWER_VIEWS = ["batch", "phases", "race", "instances", "inspector", "output"] as const;

/** What a link holds and what is saved. */
export interface Work {
  /** As it stands in the editor; `run.request.source` is what was solved. */
  readonly source: ProblemSource;
  /** The gallery's entry that this work began as. */
  readonly example?: string;
  readonly backend: BackendChoice;
  readonly slots?: number;
  readonly batching: Batching;

  readonly selection?: number;
  readonly brush?: Brush;
  readonly study?: Study;
  readonly colourBy: ColourBy;
  /** Absent while the scene frames itself. Set it when a gesture ends, not in every frame. */
  readonly camera?: Camera;
  /** Where the scrubber was left; absent while the scene plays by itself. */
  readonly time?: number;
  readonly upperView: (typeof UPPER_VIEWS)[number];
  readonly lowerView: (typeof LOWER_VIEWS)[number];
}

/** Every field is named, so that spreading this over the store leaves nothing of earlier work. */
export const EMPTY_WORK: Work = {
  source: { model: { name: "model.mod", text: "" }, files: [], set: {}, options: {} },
  example: undefined,
  backend: "auto",
  slots: undefined,
  batching: "iteration",
  selection: undefined,
  brush: undefined,
  study: undefined,
  colourBy: "iterations",
  camera: undefined,
  time: undefined,
  upperView: "scene",
  lowerView: "batch",
};
