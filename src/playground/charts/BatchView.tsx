import type { ReactNode } from "react";
import { StepCharts } from "../flight/StepCharts.tsx";
import type { Run } from "../solver/run.ts";
import { Histogram } from "./Histogram.tsx";
import { SlotChart } from "./SlotChart.tsx";
import { StatusBars } from "./StatusBars.tsx";
import { WithRun } from "./WithRun.tsx";

/** The slots at work, beside the histograms of what they have finished. */
export function BatchView(): ReactNode {
  return <WithRun View={Batch} />;
}

function Batch({ run }: { run: Run }): ReactNode {
  return (
    <div className="batch-frame">
      <div className="panel-grid batch">
        <SlotChart run={run} />
        {run.loop?.kept ? (
          <StepCharts run={run} loop={run.loop} />
        ) : (
          <>
            <Histogram run={run} field="iterations" />
            <Histogram run={run} field="objective" />
            <StatusBars run={run} />
          </>
        )}
      </div>
    </div>
  );
}
