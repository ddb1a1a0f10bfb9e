import { useMemo, type ReactNode } from "react";
import { describeDiagnostic, type Printout } from "../../index.ts";
import { formatCount } from "../../tooling/index.ts";
import { alone } from "../solver/processors.ts";
import { useAnswer } from "../solver/use-answer.ts";
import { select } from "../state/actions.ts";
import { focusedResult } from "../state/focus.ts";
import { usePlayground } from "../state/store.ts";
import { NumberField } from "../ui/NumberField.tsx";
import "./flight.css";
import { useChangesUpTo, useInspectedStep } from "./use-inspected-step.ts";

/** Of a longer text, the end is shown. */
const MOST_CHARACTERS = 200_000;

/** What `display`, `print` and `printf` give for the selected instance. */
export function OutputView(): ReactNode {
  const count = usePlayground(({ run }) => run?.problem.count ?? 0);
  const instance = usePlayground(
    (state) => state.selection ?? (state.run?.loop?.kept ? 0 : (focusedResult(state)?.instance ?? 0)),
  );
  const { printout, lastStep, note } = usePrintout(instance, count === 1);
  const isRunning = usePlayground(({ run }) => run?.phase === "running");
  const text = printout?.text ?? "";
  return (
    <div className="output">
      {count > 1 && (
        <p className="inspector-summary">
          <label>
            Instance{" "}
            <NumberField
              min={0}
              max={count - 1}
              value={instance}
              onChange={(to) => to !== undefined && select(to)}
            />
          </label>{" "}
          {lastStep !== undefined && (
            <span className="hint">
              up to step {formatCount(lastStep)}
              {isRunning && "; pause for the rest"}
            </span>
          )}
        </p>
      )}
      {printout?.warnings.map((warning, place) => (
        <p key={place} className="hint">
          {describeDiagnostic(warning)}
        </p>
      ))}
      {text.length > MOST_CHARACTERS && (
        <p className="hint">These are the last {formatCount(MOST_CHARACTERS)} characters.</p>
      )}
      {text ? (
        <pre role="group" aria-label="Printed text" tabIndex={0}>
          {text.slice(-MOST_CHARACTERS)}
        </pre>
      ) : (
        <p className="empty">{note ?? "It has printed nothing."}</p>
      )}
    </div>
  );
}

/** A lone instance prints as it goes. One of a batch is run again, up to the inspector's step if it has not ended. */
function usePrintout(
  instance: number,
  isLone: boolean,
): { printout?: Printout; lastStep?: number; note?: string } {
  const source = usePlayground(({ run }) => run?.origin);
  const result = usePlayground(({ run }) => run?.resultOf[instance]);
  const streamed = usePlayground(({ run }) => run?.loop?.printed ?? "");
  const backend = usePlayground(({ run }) => run && alone(run, result?.backend ?? run.backend?.kind));
  const { flown } = useInspectedStep(instance);
  const lastStep = result ? undefined : flown?.step;
  const changes = useChangesUpTo(instance, lastStep);
  const isReady = !isLone && (result !== undefined || lastStep !== undefined);
  const input = useMemo(
    () =>
      isReady && source && backend ? { source, backend, instance, changes, result, lastStep } : undefined,
    [isReady, source, backend, instance, changes, result, lastStep],
  );
  const { answer, failure, isPending } = useAnswer("printout", input);
  if (isLone) return { printout: result?.printed ?? { text: streamed, warnings: [] } };
  if (!isReady) return { note: "This instance has not been solved yet." };
  return isPending
    ? { note: "Running its commands…" }
    : { printout: answer, lastStep, note: failure?.message };
}
