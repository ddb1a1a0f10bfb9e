import type { ReactNode } from "react";
import { isSolved } from "../../index.ts";
import { counted, formatCount, formatRate, type Parameter } from "../../tooling/index.ts";
import { hasTable } from "../solver/files.ts";
import { solvesPerSecond, type Run } from "../solver/run.ts";
import { hasSameTexts } from "../solver/same-source.ts";
import { solve } from "../state/actions.ts";
import { useCaption } from "../state/example.ts";
import { isCurrent, isOutOfDate, usePlayground, type PlaygroundState } from "../state/store.ts";
import { formatNumber } from "../ui/format.ts";
import { objectiveTitle } from "../solver/objective.ts";
import { Processors } from "./Processors.tsx";

/** The one sentence that says what is on the screen. */
export function Headline(): ReactNode {
  const caption = useCaption();
  const sentence = usePlayground((state) => sentenceOf(state, caption?.sentence));
  const isWaiting = usePlayground((state) => failureOf(state)?.cause === "heavy");
  const isUnsolved = usePlayground((state) => isChanged(state) && !failureOf(state));
  return (
    <div className="headline">
      <h1>{sentence}</h1>
      {(isWaiting || isUnsolved) && (
        <button className="button primary" onClick={() => solve()}>
          Solve it
        </button>
      )}
    </div>
  );
}

/** The failure of the work as it stands. */
function failureOf(state: PlaygroundState): PlaygroundState["failure"] {
  return state.failure && isCurrent(state.failure.request, state) ? state.failure : undefined;
}

/** What is shown, results or a failure, is from before a change that is not being solved. */
function isChanged(state: PlaygroundState): boolean {
  return !state.isCompiling && (isOutOfDate(state) || failureOf(state) !== state.failure);
}

function sentenceOf(state: PlaygroundState, ofExample: string | undefined): string {
  const { run, source, upperView, isCompiling } = state;
  const failure = failureOf(state);
  if (failure?.cause === "heavy") return `${failure.message} It waits for you.`;
  if (failure && !run) return "This model could not be solved. The reason stands under its text.";
  if (failure && isOutOfDate(state))
    return "Your change could not be solved. These results are from before it.";
  if (!run && !isCompiling && state.opening > 0) return "This model has not been solved yet.";
  if (isChanged(state)) return "These results are out of date: they are from before your last change.";
  if (upperView === "compiled")
    return "What the model compiles to. Point at a line of code to see its source.";
  if (upperView === "map" && run?.problem.variables.length === 2 && !run.loop)
    return "One solve, step by step, beside what happens from every other start.";
  const swept = run?.request.source.sweep?.map(({ name }) => name).join(" and ");
  if (run && swept)
    return `A sweep of ${swept} in ${run.request.source.model.name}, with ${counted(run.problem.count, "instance")}.`;
  if (ofExample) return ofExample;
  if (!run || !hasSameTexts(run.request.source, source)) return "Reading the model…";
  const { count, variables, constraints, parameters } = run.problem;
  const isShared = ({ source }: Parameter): boolean => source === "value" || source === "instances";
  const noun =
    count > 1 && !hasTable(source) && parameters.every(isShared) ? "identical instance" : "instance";
  const size = `${counted(variables.length, "variable")} and ${counted(constraints.length, "constraint")}`;
  return `${counted(count, noun)} of ${source.model.name}, with ${size}.`;
}

function stageOf(state: PlaygroundState): string {
  const { run, source, isCompiling } = state;
  const failure = failureOf(state);
  if (isCompiling) return run && hasSameTexts(run.request.source, source) ? "Starting" : "Compiling";
  if (failure) return failure.cause === "heavy" ? "Waiting" : "Failed";
  if (isChanged(state)) return "Out of date";
  if (!run) return "Stopped";
  if (run.phase !== "running") return { paused: "Paused", done: "Done", stopped: "Stopped" }[run.phase];
  if (run.pipelines) return `Compiling shaders ${run.pipelines.done}/${run.pipelines.total}`;
  return run.slots > 0 ? "Solving" : "Starting";
}

/** How far the batch is, how fast it goes and what it has found. */
export function Tally(): ReactNode {
  const run = usePlayground((state) => state.run);
  const stage = usePlayground((state) => (state.opening > 0 ? stageOf(state) : "Loading"));
  const isFlown = run?.loop?.isLive;
  const failedSteps = isFlown ? run.loop.count - run.loop.solved : 0;
  const unsolved = run ? Math.max(failedSteps, run.results.length - run.solved) : 0;
  return (
    <div className="tally">
      <span className="stage" role="status" aria-label="Stage" data-stage={stage.split(" ")[0]}>
        {stage}
      </span>
      {run?.loop && (
        <span data-testid="steps">
          <b>{formatCount(run.loop.solved)}</b> of {counted(run.loop.count, "step")} solved
        </span>
      )}
      {run && !isFlown && (
        <progress
          className="progress"
          aria-label="Instances finished"
          value={run.results.length}
          max={run.total}
        />
      )}
      {run && !isFlown && (
        <span data-testid="solved">
          <b>{formatCount(run.solved)}</b> of {formatCount(run.total)} solved
        </span>
      )}
      {unsolved > 0 && (
        <span className="unsolved">
          <b>{formatCount(unsolved)}</b> failed
        </span>
      )}
      {run && !isFlown && run.solved > 0 && <Findings run={run} />}
      {run && <Processors run={run} />}
    </div>
  );
}

function Findings({ run }: { readonly run: Run }): ReactNode {
  // In order of instance, so that the mean does not depend on which finished first.
  const sum = run.resultOf.reduce(
    (sum, result) => (result && isSolved(result.status) ? sum + result.objective : sum),
    0,
  );
  const noun = objectiveTitle(run.problem).toLowerCase();
  return (
    <>
      {run.total > 1 && !run.loop && (
        <span data-testid="rate">
          <b>{formatRate(solvesPerSecond(run))}</b> solves/s
        </span>
      )}
      <span>
        {run.total > 1 ? `mean ${noun}` : noun}{" "}
        <b data-testid="cost">{formatNumber(sum / run.solved, run.total > 1 ? 6 : 9)}</b>
      </span>
    </>
  );
}
