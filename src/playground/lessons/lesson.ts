import { BRANCH_OFF, type Options } from "../../tooling/index.ts";
import type { Frame, Point } from "../drawing/frame.ts";
import type { MapMode } from "./plane/map-colours.ts";
import type { Subject } from "./plane/steps.ts";

/** A model of two variables, with the start at which it shows its subject. */
export interface Case {
  /** Names it among a lesson's several cases. */
  readonly label?: string;
  /** In public/examples/lessons/. */
  readonly file: string;
  readonly caption: string;
  /** Four units wide for every three high. */
  readonly frame: Frame;
  readonly subject: Subject;
  /** In place of the model's own. */
  readonly start?: Point;
  /** The map's colouring at first, and with the subject switched off. */
  readonly modes: readonly [on: MapMode, off: MapMode];
  readonly showsBarrier?: boolean;
  /** Opens with the plot of μ and the errors in place of the filter. */
  readonly showsErrors?: boolean;
}

/** Texts are in the markup of markup.ts. */
export interface Lesson {
  /** As in `#lesson=NAME`. */
  readonly name: string;
  readonly title: string;
  readonly question: string;
  /** What shows the subject in IPOPT's log. */
  readonly marks: readonly string[];
  readonly text: string;
  readonly source: string;
  readonly exercise: string;
  readonly advice: string;
  readonly figure: readonly Case[] | "fusion" | "batching" | "parity" | "warm-start";
}

/** The barrier cannot go, but it can start so weak that it is no longer felt. */
export const SUBJECT_OFF: Readonly<Record<Subject, Options>> = { ...BRANCH_OFF, boundary: { mu_init: 1e-9 } };

export const WAECHTER_BIEGLER = "[Wächter and Biegler (2006)](https://doi.org/10.1007/s10107-004-0559-y)";
export const NOCEDAL_WAECHTER_WALTZ =
  "[Nocedal, Wächter and Waltz (2009)](https://doi.org/10.1137/060649513)";
export const JAXIPM =
  "Viljoen, Haffner, Tomizuka and Mehr, *Scaling Nonlinear Optimization: Many Problems One GPU*";
