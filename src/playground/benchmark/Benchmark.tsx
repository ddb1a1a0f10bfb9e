import { Play, Square } from "lucide-react";
import { useEffect, useState, type ReactNode } from "react";
import { formatCount } from "../../tooling/index.ts";
import type { BackendChoice } from "../solver/protocol.ts";
import type { Run } from "../solver/run.ts";
import { useAnswer } from "../solver/use-answer.ts";
import { notifyError } from "../state/notices.ts";
import { CopyButton } from "../ui/CopyButton.tsx";
import { COST_TOLERANCE, measure, type Measurement, type Trial } from "./measure.ts";
import { writeReport } from "./report.ts";
import { ResultTable } from "./ResultTable.tsx";
import { SCENARIOS } from "./scenarios.ts";
import "./benchmark.css";

const NOTHING = {};
const SHARES = [
  { share: 1, label: "The paper's batch sizes" },
  { share: 0.1, label: "A tenth of each batch" },
  { share: 0.01, label: "A hundredth of each batch" },
];

export function Benchmark(): ReactNode {
  const { answer: adapters } = useAnswer("adapters", NOTHING);
  const devices: { backend: BackendChoice; label: string }[] = [
    ...(adapters?.hardware ? [{ backend: "gpu" as const, label: `GPU: ${adapters.hardware}` }] : []),
    { backend: "cpu", label: "CPU" },
    ...(adapters?.software
      ? [{ backend: "software" as const, label: `Software GPU: ${adapters.software}` }]
      : []),
  ];
  /** The scenarios and back ends that are not ticked. */
  const [skipped, setSkipped] = useState<readonly string[]>(["software"]);
  const [share, setShare] = useState(1);
  const [trials, setTrials] = useState<readonly Trial[]>();
  const { measurements, current } = useMeasurements(trials);

  const chosen = SCENARIOS.filter(({ name }) => !skipped.includes(name)).flatMap((scenario) =>
    devices
      .filter(({ backend }) => !skipped.includes(backend))
      .map(({ backend }) => ({ scenario, backend, share })),
  );
  const tick = (name: string, label: string): ReactNode => (
    <label key={name}>
      <input
        type="checkbox"
        checked={!skipped.includes(name)}
        onChange={({ target }) =>
          setSkipped(target.checked ? skipped.filter((other) => other !== name) : [...skipped, name])
        }
      />
      {label}
    </label>
  );

  return (
    <main className="benchmark">
      <article className="card">
        <h1>How fast is your machine?</h1>
        <p>
          This solves the paper's seven quadrotor scenarios here, and sets your figures beside the paper's.
          webipm was built without a hardware GPU, so a report from yours is how one gets measured.
          {adapters && !adapters.hardware && " This browser offers no hardware GPU."}
        </p>
        <div className="benchmark-controls">
          {devices.map(({ backend, label }) => tick(backend, label))}
          <select
            className="field"
            aria-label="Size"
            value={share}
            onChange={({ target }) => setShare(Number(target.value))}
          >
            {SHARES.map(({ share, label }) => (
              <option key={share} value={share}>
                {label}
              </option>
            ))}
          </select>
          <button
            className="button primary"
            disabled={!current && chosen.length === 0}
            onClick={() => setTrials(current ? undefined : chosen)}
          >
            {current ? <Square /> : <Play fill="currentColor" />} {current ? "Stop" : "Run the benchmark"}
          </button>
          <span className="hint">{current && describeProgress(current)}</span>
        </div>
        <ResultTable measurements={measurements} nameOf={(name) => tick(name, name)} />
        <p className="hint">
          Only solved instances count, and compilation is not timed. A part of a batch is too small to fill a
          GPU. “At IPOPT's cost” counts reference instances that end within {COST_TOLERANCE.toExponential()}{" "}
          of the cost that IPOPT 3.14 reaches; rounding can tip one into another local optimum. The paper is
          Viljoen, Haffner, Tomizuka and Mehr, “Scaling Nonlinear Optimization: Many Problems One GPU”. Its
          random starts for tracking are not ours, so those mean costs differ a little.
        </p>
        {measurements.length > 0 && <Report text={writeReport(measurements, navigator.userAgent)} />}
      </article>
    </main>
  );
}

function Report({ text }: { readonly text: string }): ReactNode {
  return (
    <div className="benchmark-report">
      <CopyButton label="Copy the report" text={text} />
      <textarea className="field" aria-label="Report" readOnly wrap="off" value={text} />
    </div>
  );
}

interface Current {
  readonly trial: Trial;
  readonly run?: Run;
}

function describeProgress({ trial, run }: Current): string {
  const stage = !run?.slots ? "compiling" : `${formatCount(run.results.length)} of ${formatCount(run.total)}`;
  return `${trial.scenario.name} on the ${trial.backend === "cpu" ? "CPU" : "GPU"}: ${stage}`;
}

/** Measures one trial after another. What was measured stays when `trials` is taken away. */
function useMeasurements(trials: readonly Trial[] | undefined): {
  measurements: readonly Measurement[];
  current?: Current;
} {
  const [measurements, setMeasurements] = useState<readonly Measurement[]>([]);
  const [current, setCurrent] = useState<Current>();
  useEffect(() => {
    if (!trials) return;
    const controller = new AbortController();
    const { signal } = controller;
    void (async () => {
      setMeasurements([]);
      for (const trial of trials) {
        setCurrent({ trial });
        try {
          const measurement = await measure(
            trial,
            signal,
            (run) => signal.aborted || setCurrent({ trial, run }),
          );
          setMeasurements((earlier) => [...earlier, measurement]);
        } catch (error) {
          if (signal.aborted) return;
          notifyError(error);
        }
      }
      setCurrent(undefined);
    })();
    return () => controller.abort();
  }, [trials]);
  return { measurements, current: trials && current };
}
