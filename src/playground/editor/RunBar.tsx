import { Pause, Play, Square, StepForward } from "lucide-react";
import type { ReactNode } from "react";
import { hasTable } from "../solver/files.ts";
import type { BackendChoice } from "../solver/protocol.ts";
import { hasSameTexts } from "../solver/same-source.ts";
import { useAnswer } from "../solver/use-answer.ts";
import { editSource, pause, resume, solve, stop } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { NumberField } from "../ui/NumberField.tsx";

const NOTHING = {};

export function RunBar(): ReactNode {
  const phase = usePlayground(({ run, isCompiling }) => (isCompiling ? "compiling" : run?.phase));
  const isActive = phase === "running" || phase === "paused";
  const [Icon, label, toggle] =
    phase === "paused" ? [StepForward, "Resume", resume] : [Pause, "Pause", pause];
  return (
    <div className="run-bar">
      <button
        className="button primary"
        title="Ctrl+Enter"
        aria-keyshortcuts="Control+Enter"
        onClick={() => solve()}
      >
        <Play fill="currentColor" /> Run
      </button>
      <button className="button icon" aria-label={label} title={label} disabled={!isActive} onClick={toggle}>
        <Icon />
      </button>
      <button
        className="button icon"
        aria-label="Stop"
        title="Stop"
        disabled={!isActive && phase !== "compiling"}
        onClick={stop}
      >
        <Square />
      </button>
      <InstancesField />
      <BackendField />
    </div>
  );
}

function InstancesField(): ReactNode {
  const source = usePlayground((state) => state.source);
  const count = usePlayground(({ run }) =>
    run && hasSameTexts(run.request.source, source) ? run.problem.count : undefined,
  );
  const isTabled = hasTable(source);
  const field = source.sweep ? "samples" : "instances";
  return (
    <label className="instances-field" title={isTabled ? "The table has a row for each instance" : undefined}>
      <NumberField
        key={field}
        aria-label={source.sweep ? "Instances at each point" : "Instances"}
        min={1}
        value={isTabled ? undefined : source[field]}
        placeholder={source.sweep ? "1" : count?.toString()}
        disabled={isTabled}
        onChange={(value) => editSource({ [field]: value })}
        onKeyDown={({ key }) => key === "Enter" && solve()}
      />
      <span className="hint">{source.sweep ? "a point, on" : "instances on"}</span>
    </label>
  );
}

function BackendField(): ReactNode {
  const { answer: adapters } = useAnswer("adapters", NOTHING);
  const choice = usePlayground((state) => state.backend);
  const info = usePlayground(({ run, isCompiling }) => (isCompiling ? undefined : run?.backend));
  // The CPU stands in for a GPU that was asked for and cannot be had.
  const isStandIn = info?.kind === "cpu" && (choice === "gpu" || choice === "software");

  function choose(backend: BackendChoice): void {
    usePlayground.setState({ backend });
    solve();
  }

  return (
    <select
      className="field"
      aria-label="Back end"
      title={[adapters?.hardware, info?.name]
        .filter((name, i, all) => name && all.indexOf(name) === i)
        .join("; ")}
      value={isStandIn ? "cpu" : choice}
      onChange={({ target }) => choose(target.value as BackendChoice)}
    >
      <option value="auto">{adapters?.hardware ? "CPU + GPU" : "CPU (no GPU)"}</option>
      <option value="gpu" disabled={!adapters?.hardware}>
        GPU only
      </option>
      <option value="cpu">CPU only</option>
      <option value="software" disabled={!adapters?.software}>
        Software GPU only
      </option>
    </select>
  );
}
