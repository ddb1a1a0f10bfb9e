import { solver, type RunControl } from "../solver/client.ts";
import type { ProblemSource, RunRequest } from "../solver/protocol.ts";
import type { Run } from "../solver/run.ts";
import { hasSameTexts } from "../solver/same-source.ts";
import { EMPTY_WORK, type Work } from "../storage/work.ts";
import { isReplacement } from "./replacement.ts";
import { isBrushed, isCurrent, usePlayground, type PlaygroundState } from "./store.ts";
import { afterEdit, lookOf, settleEdits } from "./typing.ts";

/** While a slider or an obstacle moves, the batch starts again at most this often. */
const RESTART_MS = 150;

const { getState, setState } = usePlayground;
let control: RunControl | undefined;
let restart: ReturnType<typeof setTimeout> | undefined;

/** Solves the work as it stands, in place of the present run. */
export function solve({ onlyIfLight }: Pick<RunRequest, "onlyIfLight"> = {}): void {
  stop();
  const { source, backend, slots, batching } = getState();
  const request = { source, backend, slots, batching, onlyIfLight, inRealTime: true };
  setState({ isCompiling: true, failure: undefined });
  control = solver.start(request, {
    onUpdate: showRun,
    onFailure: (failure) => setState({ failure: { ...failure, request }, isCompiling: false }),
  });
}

function showRun(run: Run): void {
  const state = getState();
  if (run.id !== state.run?.id) {
    settleEdits(run.request.source);
    return setState({ ...lookAt(run, state), run, isCompiling: restart !== undefined, inspected: undefined });
  }
  const hidesAll = run.phase === "done" && !run.results.some((result) => isBrushed(state.brush, result));
  setState(hidesAll ? { run, brush: undefined } : { run });
}

/** What a new run keeps of the way in which the last was looked at. */
function lookAt(
  { request: { source }, problem, loop }: Run,
  state: PlaygroundState,
): Partial<PlaygroundState> {
  const { selection = Infinity, brush, subject } = state;
  const last = state.run?.request.source ?? source;
  if (isReplacement(last.model.text, source.model.text))
    return { ...lookOf(EMPTY_WORK), subject: subject + 1 };
  return {
    selection: selection < problem.count ? selection : undefined,
    brush: hasSameTexts(last, source) ? brush : undefined,
    time: loop && state.run ? undefined : state.time,
  };
}

export function pause(): void {
  control?.pause();
}

export function resume(): void {
  control?.resume();
  if (getState().run?.loop) setState({ time: undefined });
}

export function stop(): void {
  clearTimeout(restart);
  restart = undefined;
  control?.stop();
  setState(({ run, isCompiling }) => ({
    isCompiling: false,
    run: run && isCompiling ? { ...run, phase: "stopped" } : run,
  }));
}

/** A change that goes back to what was solved leaves the failure of what came between. */
export function changeWork(change: Partial<Work>): void {
  const next = { ...getState(), ...change };
  const isBack = next.run && isCurrent(next.run.request, next) && next.failure?.request !== next.run.request;
  setState(isBack ? { ...change, failure: undefined } : change);
}

export function editSource(change: Partial<ProblemSource>): void {
  changeWork({ source: { ...getState().source, ...change } });
}

export function editText(name: string, text: string): void {
  changeWork(afterEdit(getState(), name, text));
}

/** Returns parameters to the values that the text gives them, and solves again. A fleet takes one's `written` value in flight. */
export function resetParameters(names: readonly string[], written?: number): void {
  const isInFlight = written !== undefined && canSteer(getState(), names);
  const kept = Object.entries(getState().source.set).filter(([name]) => !names.includes(name));
  editSource({ set: Object.fromEntries(kept) });
  if (isInFlight) steer({ [names[0]]: written });
  else solve();
}

/**
 * Gives parameters new values, by name. A fleet in flight has them at its next step, and any other batch is solved
 * again. Only one that shapes the model costs a compilation.
 */
export function setParameters(values: Readonly<Record<string, number>>): void {
  const isInFlight = canSteer(getState(), Object.keys(values));
  editSource({ set: { ...getState().source.set, ...values } });
  if (isInFlight) return steer(values);
  restart ??= setTimeout(solve, RESTART_MS);
  setState({ isCompiling: true });
}

function steer(values: ProblemSource["set"]): void {
  control!.steer(values, getState().source);
  setState({ time: undefined });
}

function canSteer(state: PlaygroundState, names: readonly string[]): boolean {
  const { run, isCompiling } = state;
  if (!run?.loop?.isLive || isCompiling || !isCurrent(run.request, state)) return false;
  const isFree = (wanted: string): boolean =>
    run.problem.parameters.some(({ name, shapesModel }) => name === wanted && !shapesModel);
  return (run.phase === "running" || run.phase === "paused") && names.every(isFree);
}

export function select(instance: number | undefined): void {
  if (instance !== getState().selection) setState({ selection: instance, inspected: undefined });
}

export function inspect(instance: number): void {
  select(instance);
  setState({ lowerView: "inspector" });
}
