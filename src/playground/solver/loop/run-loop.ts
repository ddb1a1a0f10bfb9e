// Runs a model that has a script. It is loaded on first use.
import { solve, type Problem, type SolveEvent } from "../../../index.ts";
import type { SceneEvaluator } from "../../drawing/evaluate.ts";
import { backendFor } from "../backends.ts";
import type { BatchControl } from "../batch.ts";
import type { RunRequest, RunUpdate } from "../protocol.ts";
import { Reporter } from "../reporter.ts";
import { Pacer } from "./pacer.ts";
import { portable } from "./posed.ts";
import { MOST_RECORDED_INSTANCES, Recorder } from "./recorder.ts";
import { Steering } from "./steering.ts";

/** A live fleet is reported at each beat, but no more often than this. */
const REPORT_MS = 70;

interface LoopJob {
  readonly problem: Problem;
  readonly scene: SceneEvaluator;
  readonly request: RunRequest;
  readonly select: (instance: number) => boolean;
}

export async function runLoop(
  { problem, scene, request, select }: LoopJob,
  control: BatchControl,
  post: (update: RunUpdate) => void,
): Promise<void> {
  const { count } = problem.instances;
  const isDrawn = scene.layout.layers.length > 0 && count <= MOST_RECORDED_INSTANCES;
  const isLive = Boolean(request.inRealTime) && isDrawn;
  const recorder = new Recorder(problem, scene, isLive);
  let reported = -Infinity;
  const reporter = new Reporter(problem, request.backend, undefined, (update) => {
    reported = performance.now();
    post({ ...update, ...recorder.take() });
  });
  const pacer = new Pacer(count, (beat) => {
    recorder.addBeat(beat);
    // The beat's own steps are recorded first.
    if (performance.now() - reported > REPORT_MS) setTimeout(() => isOver || reporter.flush(false));
  });
  let isOver = false;

  const steering = new Steering();
  const present = problem.instances.at(0).parameters.slice();
  control.onSteer = (values) => {
    problem.model.parameters.forEach(({ name }, index) => {
      if (Object.hasOwn(values, name)) present[index] = values[name];
    });
    steering.add({ values, shared: scene.share(present) });
    recorder.addChange(steering.changes);
    reporter.flush(false);
  };

  const begun = new Int32Array(count);
  let queue: number | undefined;
  function take(event: SolveEvent): void {
    if (event.kind === "started") {
      pacer.start();
      queue = event.queue;
    }
    if (event.kind === "steps") for (const step of event.steps) recorder.addStep(step);
    if (event.kind === "printed") recorder.addText(event.text);
    if (event.kind === "results") {
      for (const result of event.results) recorder.addResult(result);
      if (isLive) pacer.rest(event.results.length);
      reporter.take({ ...event, results: event.results.map((result) => portable(problem, result)) });
    } else if (event.kind === "ticks") {
      // Each set of options has slots of its own. Those of the latest are shown.
      const block = { ...event, step: event.instance.map((instance) => begun[instance] ?? -1) };
      if (event.queue === queue) reporter.take(block);
    } else if (event.kind !== "iterates") reporter.take(event);
  }

  // A step is replayed for the inspector, so all must be of one back end.
  const backend = backendFor(request.backend === "auto" ? { ...request, backend: "cpu" } : request);
  const events = solve(problem, {
    ...{ backend, select, slots: request.slots, batching: request.batching },
    watch: request.watch ?? true,
    signal: control.signal,
    pace: (step) => {
      steering.note(step);
      return isLive ? pacer.pace(step) : undefined;
    },
    parameters: (instance, step) => {
      begun[instance] = step;
      return steering.valuesFor(instance);
    },
  });
  try {
    post({ status: { slots: 0, seconds: 0 }, ...recorder.take() });
    for await (const event of events) {
      take(event);
      if (!control.paused) continue;
      const since = performance.now();
      reporter.setTiming(false);
      await control.paused;
      reporter.setTiming(true);
      pacer.skip(performance.now() - since);
    }
    reporter.flush(true);
  } catch (error) {
    reporter.flush(false);
    throw error;
  } finally {
    isOver = true;
    pacer.close();
  }
}
