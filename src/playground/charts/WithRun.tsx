import { useMemo, type ComponentType, type ReactNode } from "react";
import type { Run } from "../solver/run.ts";
import { usePlayground } from "../state/store.ts";
import "./charts.css";
import { useThrottled } from "../solver/use-throttled.ts";

const INTERVAL_MS = 250;

interface WithRunProps {
  readonly View: ComponentType<{ run: Run }>;
}

/** Shows a view of the page's batch, a few times a second, once there is one. */
export function WithRun({ View }: WithRunProps): ReactNode {
  const run = usePlayground((state) => state.run);
  return run ? (
    <Throttled View={View} run={run} />
  ) : (
    <p className="empty">Run a model to see its batch here.</p>
  );
}

function Throttled({ View, run: latest }: WithRunProps & { run: Run }): ReactNode {
  const run = useThrottled(latest, INTERVAL_MS);
  return useMemo(() => <View run={run} />, [View, run]);
}
