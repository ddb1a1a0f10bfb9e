import { isSolved, type Problem, type Result, type Step } from "../../../index.ts";
import type { SceneEvaluator } from "../../drawing/evaluate.ts";
import type { RunUpdate } from "../protocol.ts";
import { parametersOf } from "./posed.ts";
import type { Beat, Change, FlownStep } from "./types.ts";

/** A larger batch is neither paced nor recorded: its instances begin as earlier ones end. */
export const MOST_RECORDED_INSTANCES = 1000;
/** The page forgets the oldest steps beyond this. */
const MOST_RECORDED_BYTES = 200e6;
const BYTES_A_STEP = 300;

/** Gathers a script's steps in the worker, until the next update takes them along. */
export class Recorder {
  readonly kept: number;
  private readonly totals = { time: 0, count: 0, solved: 0, applied: 0 };
  /** For each of the page's changes that no step has had yet, the time after which it acts. */
  private pending: number[] = [];
  private steps = new Map<number, FlownStep[]>();
  private rows = new Map<number, Float32Array>();
  private beats: Beat[] = [];
  private changes?: readonly Change[];
  private printed = "";

  constructor(
    private readonly problem: Problem,
    private readonly scene: SceneEvaluator,
    private readonly isLive: boolean,
  ) {
    const { count } = problem.instances;
    const fitting = Math.floor(MOST_RECORDED_BYTES / (count * (4 * scene.stride + BYTES_A_STEP)));
    this.kept = count > MOST_RECORDED_INSTANCES ? 0 : Math.max(2, fitting);
  }

  addStep(solved: Step): void {
    const { totals } = this;
    const { instance, step, time, duration, status, iterations } = solved;
    totals.count++;
    totals.solved += Number(isSolved(status));
    if (!this.isLive) totals.time = Math.max(totals.time, time);
    for (; this.pending[0] < time; totals.applied++) this.pending.shift();
    if (this.kept === 0) return;
    const flown = { step, time, duration, status, iterations, row: this.draw(solved) };
    if (!this.steps.get(instance)?.push(flown)) this.steps.set(instance, [flown]);
    this.rows.set(instance, flown.row);
  }

  addResult(result: Result): void {
    if (this.kept === 0) this.rows.set(result.instance, this.draw(result));
  }

  addBeat(beat: Beat): void {
    this.beats.push(beat);
    this.totals.time = beat.time;
  }

  addChange(all: readonly Change[]): void {
    this.changes = all;
    this.pending.push(all.at(-1)!.after);
  }

  addText(text: string): void {
    this.printed += text;
  }

  take(): Pick<RunUpdate, "loop" | "rows"> {
    const { isLive, kept, totals, steps, rows, beats, changes, printed } = this;
    [this.steps, this.rows, this.beats, this.changes, this.printed] = [
      new Map(),
      new Map(),
      [],
      undefined,
      "",
    ];
    return { rows, loop: { isLive, kept, ...totals, steps, beats, changes, printed } };
  }

  /** A failed solve has no plan of its own, so it is drawn at its start, which is what is left of the last plan. */
  private draw(result: Result): Float32Array {
    const { posed, status, variables } = result;
    const start = isSolved(status) || posed?.reshaped ? undefined : posed?.instance.start?.variables;
    return this.scene.evaluate(start ?? variables, parametersOf(this.problem, result));
  }
}
