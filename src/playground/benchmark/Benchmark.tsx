import { Play, Square } from "lucide-react";
import { useEffect, type ReactNode } from "react";
import { formatCount } from "../../tooling/index.ts";
import { solver } from "../solver/client.ts";
import type { BackendChoice } from "../solver/protocol.ts";
import { useAnswer } from "../solver/use-answer.ts";
import { CopyButton } from "../ui/CopyButton.tsx";
import { METHOD, PLACES, remarksOn, SHARES, writeReport } from "./report.ts";
import { ResultTable } from "./ResultTable.tsx";
import { SCENARIOS } from "./scenarios.ts";
import { startBenchmark, stopBenchmark, useBenchmark, type BenchmarkState } from "./session.ts";
import "./benchmark.css";

const NOTHING = {};

export function Benchmark(): ReactNode {
  const { answer: adapters } = useAnswer("adapters", NOTHING);
  const devices: { backend: BackendChoice; label: string }[] = [
    ...(adapters?.hardware ? [{ backend: "gpu" as const, label: `GPU: ${adapters.hardware}` }] : []),
    { backend: "cpu", label: "CPU" },
    ...(adapters?.hardware ? [{ backend: "auto" as const, label: "Both" }] : []),
    ...(adapters?.software
      ? [{ backend: "software" as const, label: `Software GPU: ${adapters.software}` }]
      : []),
  ];
  const state = useBenchmark();
  const { skipped, share, trials, measurements, current } = state;
  useEffect(() => {
    solver.reserve(true);
    // Elsewhere the visitor's own batches would take from the benchmark's time.
    return () => (stopBenchmark(), solver.reserve(false));
  }, []);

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
          useBenchmark.setState({
            skipped: target.checked ? skipped.filter((other) => other !== name) : [...skipped, name],
          })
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
            onChange={({ target }) => useBenchmark.setState({ share: Number(target.value) })}
          >
            {SHARES.map(({ share, label }) => (
              <option key={share} value={share}>
                {label}
              </option>
            ))}
          </select>
          <button
            className="button primary"
            disabled={!current && (!adapters || chosen.length === 0)}
            onClick={() => (current ? stopBenchmark() : void startBenchmark(chosen))}
          >
            {current ? <Square /> : <Play fill="currentColor" />} {current ? "Stop" : "Run the benchmark"}
          </button>
          <span className="hint">{current && describeProgress(current)}</span>
        </div>
        <ResultTable measurements={measurements} nameOf={(name) => tick(name, name)} />
        {remarksOn(state).map((remark) => (
          <p key={remark}>{remark}</p>
        ))}
        <p className="hint">{METHOD}</p>
        <details className="hint">
          <summary>A laptop with two GPUs shows the slower one?</summary>
          <p>
            On Windows, Chrome and Edge use the GPU that they started on, whatever a page asks for. In
            Settings, under System, Display, Graphics, add the browser and choose High performance. Then close
            all its windows and start it again.
          </p>
        </details>
        {trials.length > 0 && (
          <Report
            text={writeReport(state, {
              browser: navigator.userAgent,
              cores: navigator.hardwareConcurrency,
              gpu: adapters?.hardware,
            })}
          />
        )}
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

function describeProgress({ trial, run }: NonNullable<BenchmarkState["current"]>): string {
  const stage = !run?.slots ? "compiling" : `${formatCount(run.results.length)} of ${formatCount(run.total)}`;
  return `${trial.scenario.name} on ${PLACES[trial.backend]}: ${stage}`;
}
