import type { BackendInfo, Problem, Result, SolveEvent } from "../../index.ts";
import type { TickBlock } from "../../tooling/index.ts";
import type { SceneEvaluator } from "../drawing/evaluate.ts";
import type { RunStatus, RunUpdate } from "./protocol.ts";

const INTERVAL_MS = 200;
/** The page unpacks a message in one task, so many results go in several. */
const RESULTS_A_MESSAGE = 250;

/** Gathers a run's events in the worker and posts them a few times a second. */
export class Reporter {
  private status: RunStatus = { slots: 0, seconds: 0 };
  private started = false;
  private results: Result[] = [];
  private ticks: TickBlock[] = [];
  private notices: string[] = [];
  /** The latest variables of each instance that has moved. They are drawn when they are posted. */
  private points = new Map<number, ArrayLike<number>>();
  private timer?: ReturnType<typeof setTimeout>;
  /** When the clock was last read; undefined while it stands. */
  private clock?: number;

  constructor(
    private readonly problem: Problem,
    private readonly scene: SceneEvaluator | undefined,
    private readonly post: (update: RunUpdate) => void,
  ) {}

  useBackend(backend: BackendInfo, notice?: string): void {
    this.status = { ...this.status, backend };
    if (notice) this.notices.push(notice);
    this.schedule();
  }

  take(event: SolveEvent): void {
    switch (event.kind) {
      case "compiling":
        this.status = { ...this.status, pipelines: { done: event.done, total: event.total } };
        break;
      case "started":
        this.status = { ...this.status, pipelines: undefined, slots: event.slots, lanes: event.lanes };
        this.started = true;
        this.ticks = [];
        this.setTiming(true);
        break;
      case "recovered":
        this.useBackend(event.backend, event.message);
        break;
      case "ticks":
        this.ticks.push(event);
        break;
      case "iterates": {
        const size = this.problem.model.variables.length;
        event.instances.forEach((instance, i) =>
          this.points.set(instance, event.variables.subarray(i * size, (i + 1) * size)),
        );
        break;
      }
      case "results":
        for (const result of event.results) {
          this.results.push(result);
          this.points.set(result.instance, result.variables);
        }
    }
    this.schedule();
  }

  /** Adds the time since the last call, and lets the clock run or stand. */
  setTiming(isRunning: boolean): void {
    const now = performance.now();
    this.status = { ...this.status, seconds: this.status.seconds + (now - (this.clock ?? now)) / 1000 };
    this.clock = isRunning && this.status.slots > 0 ? now : undefined;
  }

  flush(done: boolean): void {
    this.close();
    this.setTiming(this.clock !== undefined);
    const { status, started, ticks, notices } = this;
    while (this.results.length > RESULTS_A_MESSAGE) {
      const results = this.results.splice(0, RESULTS_A_MESSAGE);
      this.post({ status, results, rows: this.draw(results.map(({ instance }) => instance)), hasMore: true });
    }
    const rows = this.draw([...this.points.keys()]);
    this.post({ status, started, results: this.results, ticks, rows, notices, done });
    [this.started, this.results, this.ticks, this.notices] = [false, [], [], []];
  }

  close(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private schedule(): void {
    this.timer ??= setTimeout(() => this.flush(false), INTERVAL_MS);
  }

  private draw(instances: readonly number[]): Map<number, Float32Array> {
    const rows = new Map<number, Float32Array>();
    for (const instance of instances) {
      const point = this.points.get(instance)!;
      this.points.delete(instance);
      if (this.scene)
        rows.set(instance, this.scene.evaluate(point, this.problem.instances.at(instance).parameters));
    }
    return rows;
  }
}
