import { useMemo, useState, type ReactNode } from "react";
import type { ParityStep } from "../../../tooling/index.ts";
import { clampTo } from "../../inspector/domains.ts";
import { errorsByBranch, RECORD_FILE, RECORDED_PROBLEM, sortedErrors } from "../../solver/parity.ts";
import type { BackendChoice } from "../../solver/protocol.ts";
import { useAnswer } from "../../solver/use-answer.ts";
import { fetchSiteFile } from "../../storage/site.ts";
import { ACTIVITY_LABELS, BRANCH_COLOURS } from "../../theme/colours.ts";
import { BranchChip } from "../../ui/BranchChip.tsx";
import { formatNumber } from "../../ui/format.ts";
import { Plot, type Axis } from "../../ui/Plot.tsx";
import { FigureBar } from "../FigureBar.tsx";
import { useFile, useModel } from "../use-model.ts";
import "../../charts/charts.css";

const NO_INPUT = {};
const SMALLEST_ERROR = 1e-16;

async function readBytes(path: string): Promise<Uint8Array> {
  return new Uint8Array(await (await fetchSiteFile(path)).arrayBuffer());
}

/** Runs the paper's parity test in the worker, and draws its errors. */
export function ParityFigure(): ReactNode {
  const model = useModel(RECORDED_PROBLEM.file, RECORDED_PROBLEM.settings);
  const file = useFile(RECORD_FILE, readBytes);
  const [source, record] = [model.value, file.value];
  const [backend, setBackend] = useState<BackendChoice>("cpu");
  const hasGpu = Boolean(useAnswer("adapters", NO_INPUT).answer?.hardware);
  const { answer, failure, isPending } = useAnswer(
    "parity",
    useMemo(() => source && record && { source, record, backend }, [source, record, backend]),
  );
  const waiting = record ? "Taking one step from each of IPOPT's iterates…" : "Loading IPOPT's iterates…";
  return (
    <>
      <FigureBar
        caption="A quadrotor's flight round four pillars, from $(4, 4)$."
        work={source && { source, example: "nav", lowerView: "inspector" }}
      />
      {hasGpu && (
        <div className="segmented lesson-cases" role="group" aria-label="Arithmetic">
          {(["cpu", "gpu"] as const).map((kind) => (
            <button key={kind} aria-pressed={kind === backend} onClick={() => setBackend(kind)}>
              {kind === "cpu" ? "CPU, in f64" : "GPU, in pairs of f32"}
            </button>
          ))}
        </div>
      )}
      {answer && !isPending ? (
        <Errors steps={answer.steps} where={answer.backend.kind.toUpperCase()} />
      ) : (
        <p className="empty">{model.error ?? file.error ?? failure?.message ?? waiting}</p>
      )}
    </>
  );
}

function colourOf(branch: ParityStep["branch"]): string {
  return branch === "newton" ? "var(--border-strong)" : BRANCH_COLOURS[branch];
}

function Errors({
  steps,
  where,
}: {
  readonly steps: readonly ParityStep[];
  readonly where: string;
}): ReactNode {
  const all = sortedErrors(steps);
  const groups = errorsByBranch(steps);
  const largest = all.findLast(Number.isFinite) ?? 1;
  const domain = [SMALLEST_ERROR, 10 ** Math.max(-8, Math.ceil(Math.log10(largest)))] as const;
  const axis: Axis = { domain, log: true, label: "error e of one step" };
  const alike = steps.filter(({ isSameBranch }) => isSameBranch).length;
  const [median, worst] = [all[all.length >> 1], all.at(-1)!].map((error) => formatNumber(error, 2));
  return (
    <>
      <p className="lab-sentence" role="status" aria-label="Outcome">
        <b>
          {alike} of {steps.length}
        </b>{" "}
        steps on the {where} made IPOPT's decisions. The median error is <b>{median}</b>, and the largest{" "}
        {worst}.
      </p>
      <div className="chart-legend">
        {groups.map(({ branch, errors }) => (
          <BranchChip key={branch} activity={branch} count={errors.length} />
        ))}
      </div>
      <div className="parity-plot tall">
        <Plot
          label="The errors' cumulative distribution, by branch"
          x={axis}
          y={{ domain: [0, 1], label: "share of steps" }}
        >
          {({ x, y, width }) =>
            groups.map(({ branch, errors }) => {
              const stairs = errors.map(
                (error, i) => `H${x(clampTo(domain, error))}V${y((i + 1) / errors.length)}`,
              );
              return (
                <path
                  key={branch}
                  d={`M0 ${y(0)}${stairs.join("")}H${width}`}
                  style={{ stroke: colourOf(branch) }}
                />
              );
            })
          }
        </Plot>
      </div>
      <div className="parity-plot">
        <Plot
          label="The error of each step"
          x={{ domain: [0, steps.at(-1)!.iteration], integer: true, label: "iteration" }}
          y={{ ...axis, label: "error e" }}
        >
          {({ x, y }) =>
            steps.map(({ iteration, branch, error, isSameBranch }, i) => (
              <circle
                key={i}
                className={isSameBranch ? undefined : "differs"}
                cx={x(iteration)}
                cy={y(clampTo(domain, error))}
                r={3.5}
                style={{ fill: colourOf(branch) }}
              >
                <title>{`Iteration ${iteration}, ${ACTIVITY_LABELS[branch]}: ${formatNumber(error, 2)}${isSameBranch ? "" : ", another decision than IPOPT's"}`}</title>
              </circle>
            ))
          }
        </Plot>
      </div>
    </>
  );
}
