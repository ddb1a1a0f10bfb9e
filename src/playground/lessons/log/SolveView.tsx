import { useRef, useState, type ReactNode } from "react";
import type { ExplainedSolve, LogFinding, LogStatus } from "../../../index.ts";
import { counted } from "../../../tooling/index.ts";
import { ConvergencePlot, ObjectivePlot } from "../../inspector/ConvergencePlot.tsx";
import { IterationTable } from "../../inspector/IterationTable.tsx";
import { STATUS_COLOURS } from "../../theme/colours.ts";
import { BranchChip } from "../../ui/BranchChip.tsx";
import { describeStatus } from "../plane/narrate.ts";
import { BranchLanes } from "./BranchLanes.tsx";

/** The endings that only a log has. */
const OTHER_ENDINGS = {
  "time-limit": "out of time",
  stopped: "stopped by the program",
  error: "broken off",
  unfinished: "no ending in the log",
} as const;

function isOther(status: LogStatus): status is keyof typeof OTHER_ENDINGS {
  return status in OTHER_ENDINGS;
}

export function describeLogStatus(status: LogStatus): string {
  return isOther(status) ? OTHER_ENDINGS[status] : describeStatus(status);
}

/** The sentences on one solve, beside its branches, its plots and its table. */
export function SolveView({ solve }: { readonly solve: ExplainedSolve }): ReactNode {
  const { status, rows, findings, exit } = solve;
  const [current, onSelect] = useState(rows.length - 1);
  const steps = { records: rows, current, onSelect };
  const figures = useRef<HTMLElement>(null);

  function show(iteration: number): void {
    onSelect(rows.findIndex((row) => row.iteration === iteration));
    figures.current!.querySelector(".iteration-table")!.scrollIntoView({ block: "nearest" });
  }

  return (
    <div className="log-solve">
      <section className="log-story" aria-label="What happened">
        <h2>
          <span
            className="swatch"
            style={{ background: STATUS_COLOURS[isOther(status) ? "invalid-model" : status] }}
          />
          <span>{describeLogStatus(status)}</span>
        </h2>
        <p className="hint">{factsOf(solve)}</p>
        {exit && <samp>EXIT: {exit}</samp>}
        <ul>
          {findings.map((finding, i) => (
            <Finding key={i} finding={finding} onShow={show} />
          ))}
        </ul>
      </section>
      {rows.length > 0 ? (
        <section ref={figures} className="log-figures" aria-label="The iterations">
          <BranchLanes {...steps} counts={solve.branches} />
          <div className="log-plots">
            <ConvergencePlot {...steps} />
            <ObjectivePlot {...steps} />
          </div>
          <IterationTable {...steps} />
        </section>
      ) : (
        <p className="empty">This solve has no rows to plot.</p>
      )}
    </div>
  );
}

function factsOf({ version, variables, equalities, inequalities }: ExplainedSolve): string {
  const facts = [
    version && `IPOPT ${version}`,
    variables !== undefined && counted(variables, "variable"),
    equalities && counted(equalities, "equality", "equalities"),
    inequalities && counted(inequalities, "inequality", "inequalities"),
  ];
  return facts.filter(Boolean).join(" · ");
}

/** What stands in backticks is a column or an option. */
function withCode(text: string): ReactNode {
  return text.split("`").map((piece, i) => (i % 2 ? <code key={i}>{piece}</code> : piece));
}

interface FindingProps {
  readonly finding: LogFinding;
  readonly onShow: (iteration: number) => void;
}

function Finding({ finding: { text, advice, branch, iteration }, onShow }: FindingProps): ReactNode {
  return (
    <li>
      <p>{withCode(text)}</p>
      {advice && (
        <p className="log-advice">
          <b>Try</b> {withCode(advice)}
        </p>
      )}
      <p className="log-links">
        {branch && <BranchChip activity={branch} />}
        {iteration !== undefined && (
          <button className="chip" onClick={() => onShow(iteration)}>
            Show iteration {iteration}
          </button>
        )}
      </p>
    </li>
  );
}
