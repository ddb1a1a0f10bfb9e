import { useEffect, useMemo, useState, type ReactNode } from "react";
import { counted, formatCount, printedRecords, type Solution } from "../../tooling/index.ts";
import { useInspectedStep } from "../flight/use-inspected-step.ts";
import { alone } from "../solver/processors.ts";
import type { ProblemSummary, RunRequest } from "../solver/protocol.ts";
import { useAnswer, type Answer } from "../solver/use-answer.ts";
import { select } from "../state/actions.ts";
import { focusedResult } from "../state/focus.ts";
import { usePlayground } from "../state/store.ts";
import { useKept } from "../state/use-kept.ts";
import { STATUS_COLOURS } from "../theme/colours.ts";
import { formatNumber } from "../ui/format.ts";
import { NumberField } from "../ui/NumberField.tsx";
import { Particulars } from "../scene/Particulars.tsx";
import { ConvergencePlot, ObjectivePlot } from "./ConvergencePlot.tsx";
import { FilterPlot } from "./FilterPlot.tsx";
import { IterationTable, type Steps } from "./IterationTable.tsx";
import { isSecondSolve, Remarks } from "./Remarks.tsx";
import { Sensitivities } from "./Sensitivities.tsx";
import { Stepper } from "./Stepper.tsx";
import { ValueTable } from "./ValueTable.tsx";

const DETAILS = ["Table", "Plots", "Values", "Sensitivities"] as const;
type Detail = (typeof DETAILS)[number];

/** Solves the selected instance again with a full trace, and steps through it. */
export function Inspector(): ReactNode {
  const request = usePlayground((state) => state.run?.request);
  const problem = usePlayground((state) => state.run?.problem);
  const focused = usePlayground(
    (state) => state.selection ?? focusedResult(state)?.instance ?? (state.run?.loop?.kept ? 0 : undefined),
  );
  const origin = usePlayground((state) => state.run?.origin);
  const last = usePlayground(focusedResult);
  const isSelected = usePlayground((state) => state.selection !== undefined);
  const [chosen, setDetail] = useKept<Detail>("inspector", "Table");
  const details = problem?.hasScript ? DETAILS.slice(0, -1) : DETAILS;
  const detail = details.includes(chosen) ? chosen : details[0];
  const [isStray, setStray] = useState(false);
  useEffect(() => {
    if (!isSelected) select(focused);
  }, [isSelected, focused]);

  // The same back end gives the same bits, so the trace ends at the batch's result.
  const backend = usePlayground(
    (state) => state.run && alone(state.run, focusedResult(state)?.backend ?? state.run.backend?.kind),
  );
  const isShared = usePlayground(({ run }) => Boolean(run?.gpu?.slots));
  const { isScript, flown, lastStep, goTo } = useInspectedStep(focused);
  const outOfTimeAt = isScript ? undefined : last?.timeLimit && last.iterations;
  const posed = isScript ? undefined : last?.posed?.instance;
  const input = useMemo(
    () =>
      origin && backend && focused !== undefined && (flown || !isScript)
        ? { source: origin, backend, instance: focused, flown, posed, outOfTimeAt, brief: true }
        : undefined,
    [origin, backend, focused, isScript, flown, posed, outOfTimeAt],
  );
  const { answer, failure, isPending } = useAnswer("trace", input);
  if (!request || !problem || focused === undefined)
    return <p className="empty">There is no result to inspect yet.</p>;

  const trace = isPending || isStray ? undefined : answer;
  const result = isScript ? trace?.step : last;
  const solution = trace && (result ?? trace.solution);
  const isSecond = Boolean(result && trace && isSecondSolve(result, trace));
  return (
    <div className="inspector">
      <div className="inspector-summary">
        <label>
          Instance{" "}
          <NumberField
            min={0}
            max={problem.count - 1}
            value={focused}
            onChange={(to) => to !== undefined && select(to)}
            onStray={setStray}
          />
        </label>
        {flown && (
          <label>
            Step{" "}
            <NumberField
              min={0}
              max={lastStep}
              value={flown.step}
              onChange={(to) => to !== undefined && goTo(to)}
            />
          </label>
        )}
        {solution && (
          <span className="chip">
            <span className="swatch" style={{ background: STATUS_COLOURS[solution.status] }} />
            <b>{solution.status}</b>
            {!Number.isNaN(solution.objective) && (
              <>
                {" at "}
                <b data-testid="inspected-cost">{formatNumber(solution.objective, 9)}</b>
              </>
            )}
            {isSecond && "by a second solve"}
            {result?.starts && `from the best of ${counted(result.starts.tried, "start")}`}
          </span>
        )}
        {answer && solution && (isShared || backend !== "cpu") && (
          <span className="hint" data-testid="inspected-backend">
            {backend === "cpu" || answer.backend === "gpu"
              ? `on the ${answer.backend.toUpperCase()}`
              : "on the GPU; traced on the CPU, as the GPU was dropped"}
          </span>
        )}
      </div>
      <div className="segmented" role="group" aria-label="Detail">
        {details.map((name) => (
          <button key={name} aria-pressed={name === detail} onClick={() => setDetail(name)}>
            {name}
          </button>
        ))}
      </div>
      {!isStray && (
        <div className="inspector-notes" role="group" aria-label="About the instance" tabIndex={0}>
          {result && trace && <Remarks result={result} trace={trace} />}
          <Particulars source={request.source} instance={focused} />
        </div>
      )}
      {solution && result && backend && detail === "Sensitivities" ? (
        <div className="inspector-detail">
          <Sensitivities source={request.source} {...{ problem, backend, result }} />
        </div>
      ) : solution && trace.records.length > 0 && solution.status !== "invalid-model" ? (
        <Iterates {...{ request, problem, solution, detail, trace, isSecond }} />
      ) : (
        <p className="empty">
          {isStray
            ? `The instances are numbered from 0 to ${formatCount(problem.count - 1)}.`
            : isPending
              ? "Solving it again, with every iterate recorded…"
              : (failure?.message ?? "It has no iterates.")}
        </p>
      )}
    </div>
  );
}

interface IteratesProps {
  readonly request: RunRequest;
  readonly problem: ProblemSummary;
  readonly trace: Answer<"trace">;
  readonly solution: Solution;
  readonly detail: Detail;
  /** The solution is not where the trace ends. */
  readonly isSecond: boolean;
}

function Iterates({ request, problem, trace, solution, detail, isSecond }: IteratesProps): ReactNode {
  const records = useMemo(() => printedRecords(trace.records), [trace]);
  const [current, onSelect] = useState(records.length - 1);
  const steps: Steps = { records, current, onSelect };
  const record = records[current];
  useEffect(() => {
    const row = trace.rows[trace.records.indexOf(record)];
    usePlayground.setState({
      inspected: { instance: trace.solution.instance, iteration: record.iteration, row },
    });
    return () => usePlayground.setState({ inspected: undefined });
  }, [trace, record]);

  return (
    <>
      <Stepper {...steps} />
      <div className="inspector-detail" data-detail={detail}>
        {detail === "Table" && (
          <>
            <IterationTable {...steps} />
            <ConvergencePlot {...steps} />
          </>
        )}
        {detail === "Plots" && (
          <>
            <ConvergencePlot {...steps} />
            <ObjectivePlot {...steps} />
            <FilterPlot {...steps} />
          </>
        )}
        {detail === "Values" && (
          <>
            <ValueTable
              noun="variables"
              names={problem.variables}
              columns={{
                [`iterate ${record.iteration}`]: record.variables,
                [isSecond ? "2nd solve" : "final"]: solution.variables,
                "bound's dual": solution.lowerMultipliers.map(
                  (lower, i) => lower + solution.upperMultipliers[i],
                ),
              }}
            />
            <Duals {...{ request, problem, solution }} />
          </>
        )}
      </div>
    </>
  );
}

function Duals({
  request,
  problem,
  solution,
}: Omit<IteratesProps, "trace" | "detail" | "isSecond">): ReactNode {
  const input = useMemo(() => ({ source: request.source, result: solution }), [request, solution]);
  const { answer } = useAnswer("constraints", input);
  if (problem.constraints.length === 0) return <p className="empty">This model has no constraints.</p>;
  return (
    answer && (
      <ValueTable
        noun="constraints"
        names={problem.constraints}
        columns={{ value: answer.values, violation: answer.violations, dual: solution.duals }}
      />
    )
  );
}
