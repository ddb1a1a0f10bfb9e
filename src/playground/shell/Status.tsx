import type { ReactNode } from "react";
import { isSolved } from "../../index.ts";
import { counted, formatCount, formatRate } from "../../tooling/index.ts";
import { findExample } from "../gallery.ts";
import { solvesPerSecond, type Run } from "../solver/run.ts";
import { solve } from "../state/actions.ts";
import { usePlayground, type PlaygroundState } from "../state/store.ts";
import { formatNumber } from "../ui/format.ts";
import { Processors } from "./Processors.tsx";

/** The one sentence that says what is on the screen. */
export function Headline(): ReactNode {
  const sentence = usePlayground(sentenceOf);
  const isWaiting = usePlayground(({ failure }) => failure?.cause === "heavy");
  return (
    <div className="headline">
      <h1>{sentence}</h1>
      {isWaiting && (
        <button className="button primary" onClick={() => solve()}>
          Solve it
        </button>
      )}
    </div>
  );
}

function sentenceOf({ run, example, failure, upperView }: PlaygroundState): string {
  if (failure?.cause === "heavy") return `${failure.message} It waits for you.`;
  if (failure && !run) return "This model could not be solved. The reason stands under its text.";
  if (upperView === "compiled")
    return "What the model compiles to. Point at a line of code to see its source.";
  if (upperView === "map" && run?.problem.variables.length === 2)
    return "One solve, step by step, beside what happens from every other start.";
  const sentence = findExample(example ?? "")?.sentence;
  if (sentence || !run) return sentence ?? "Reading the model…";
  const { count, variables, constraints } = run.problem;
  const size = `${counted(variables.length, "variable")} and ${counted(constraints.length, "constraint")}`;
  return `${counted(count, "instance")} of ${run.request.source.model.name}, with ${size}.`;
}

function stageOf({ run, source, isCompiling, failure }: PlaygroundState): string {
  if (isCompiling) return run?.request.source.model === source.model ? "Starting" : "Compiling";
  if (failure) return failure.cause === "heavy" ? "Waiting" : "Failed";
  if (!run) return "Stopped";
  if (run.phase !== "running") return { paused: "Paused", done: "Done", stopped: "Stopped" }[run.phase];
  if (run.pipelines) return `Compiling shaders ${run.pipelines.done}/${run.pipelines.total}`;
  return run.slots > 0 ? "Solving" : "Starting";
}

/** How far the batch is, how fast it goes and what it has found. */
export function Tally(): ReactNode {
  const run = usePlayground((state) => state.run);
  const stage = usePlayground((state) => (state.opening > 0 ? stageOf(state) : "Loading"));
  const unsolved = run ? run.results.length - run.solved : 0;
  return (
    <div className="tally">
      <span className="stage" role="status" aria-label="Stage" data-stage={stage.split(" ")[0]}>
        {stage}
      </span>
      {run && (
        <progress
          className="progress"
          aria-label="Instances finished"
          value={run.results.length}
          max={run.total}
        />
      )}
      {run && (
        <span data-testid="solved">
          <b>{formatCount(run.solved)}</b> of {formatCount(run.total)} solved
        </span>
      )}
      {unsolved > 0 && (
        <span className="unsolved">
          <b>{formatCount(unsolved)}</b> failed
        </span>
      )}
      {run && run.solved > 0 && <Findings run={run} />}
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
  const noun = run.problem.objective?.sense === "maximize" ? "objective" : "cost";
  return (
    <>
      {run.total > 1 && (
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
