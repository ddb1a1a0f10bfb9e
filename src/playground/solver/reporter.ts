import type { Problem, Result, SolveEvent } from "../../index.ts";
import type { GpuStanding, TickBlock } from "../../tooling/index.ts";
import type { SceneEvaluator } from "../drawing/evaluate.ts";
import type { BackendChoice, RunStatus, RunUpdate } from "./protocol.ts";

const INTERVAL_MS = 200;
/** The page unpacks a message in one task, so many results go in several. */
const RESULTS_A_MESSAGE = 250;
const NO_GPU = "This browser offers no such GPU, so the CPU is solving in its place.";

/** Gathers a run's events in the worker and posts them a few times a second. */
export class Reporter {
  private status: RunStatus = { slots: 0, seconds: 0 };
  private started: NonNullable<RunUpdate["started"]> = {};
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
    private readonly choice: BackendChoice,
    private readonly scene: SceneEvaluator | undefined,
    private readonly post: (update: RunUpdate) => void,
  ) {}

  take(event: SolveEvent): void {
    switch (event.kind) {
      case "gpu":
        this.hearOfGpu(event);
        break;
      case "started":
        this.start(event);
        break;
      case "recovered":
        this.notices.push(event.message);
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

  /** Where the GPU was asked for alone, the run waits for it, and its going is news. */
  private hearOfGpu({ state, name, pipelines, message }: GpuStanding): void {
    const gpu = { ...this.status.gpu, state, name, pipelines, message };
    if (gpu.slots && state !== "working") gpu.until = this.now();
    this.status = { ...this.status, gpu };
    if (this.choice === "auto") return;
    this.status = { ...this.status, pipelines };
    if (message || state === "absent") this.notices.push(message ?? NO_GPU);
  }

  private start({ backend, slots, lanes }: Extract<SolveEvent, { kind: "started" }>): void {
    const { gpu } = this.status;
    this.ticks = this.ticks.filter((block) => block.backend !== backend!.kind);
    if (backend!.kind === "gpu" && this.choice === "auto") {
      const since = this.now();
      this.status = { ...this.status, gpu: { since, ...gpu!, slots, lanes } };
      this.started.gpuTicks = true;
      return;
    }
    if (this.choice !== "auto") this.ticks = [];
    this.status = { ...this.status, backend, pipelines: undefined, slots, lanes };
    this.started.ticks = true;
    this.setTiming(true);
  }

  private now(): number {
    this.setTiming(this.clock !== undefined);
    return this.status.seconds;
  }

  /** Adds the time since the last call, and lets the clock run or stand. */
  setTiming(isRunning: boolean): void {
    const now = performance.now();
    this.status = { ...this.status, seconds: this.status.seconds + (now - (this.clock ?? now)) / 1000 };
    this.clock = isRunning && this.status.slots > 0 ? now : undefined;
  }

  flush(done: boolean): void {
    this.close();
    this.now();
    const { status, started, ticks, notices } = this;
    while (this.results.length > RESULTS_A_MESSAGE) {
      const results = this.results.splice(0, RESULTS_A_MESSAGE);
      this.post({ status, results, rows: this.draw(results.map(({ instance }) => instance)), hasMore: true });
    }
    const rows = this.draw([...this.points.keys()]);
    this.post({ status, started, results: this.results, ticks, rows, notices, done });
    [this.started, this.results, this.ticks, this.notices] = [{}, [], [], []];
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
