import { X } from "lucide-react";
import { useMemo, type ReactNode } from "react";
import { STATUSES } from "../../index.ts";
import { formatCount } from "../../tooling/index.ts";
import type { Run } from "../solver/run.ts";
import { isBrushed, usePlayground } from "../state/store.ts";
import { STATUS_COLOURS } from "../theme/colours.ts";
import { setBrush } from "./Histogram.tsx";

/** How the instances ended, as shares of the whole batch. Each status is a brush. */
export function StatusBars({ run }: { run: Run }): ReactNode {
  const brush = usePlayground((state) => state.brush);
  const groups = useMemo(() => {
    const all = STATUSES.map((status) => ({
      status,
      results: run.results.filter((r) => r.status === status),
    }));
    return all.filter(({ results }) => results.length > 0);
  }, [run.results]);

  return (
    <section className="chart-status" aria-label="Status histogram">
      <div className="chart-stack" aria-hidden>
        {groups.flatMap(({ status, results }) => {
          const inside = results.filter((result) => isBrushed(brush, result)).length;
          return [inside, results.length - inside].map(
            (count, part) =>
              count > 0 && (
                <span
                  key={`${status}${part}`}
                  style={{
                    width: `${(100 * count) / run.total}%`,
                    background: STATUS_COLOURS[status],
                    opacity: part ? 0.25 : 1,
                  }}
                />
              ),
          );
        })}
      </div>
      <div className="chart-legend">
        <h3 className="caption">Status</h3>
        {groups.map(({ status, results }) => {
          const isChosen = brush?.field === "status" && brush.status === status;
          return (
            <button
              key={status}
              className="chip"
              aria-pressed={isChosen}
              onClick={() => setBrush(isChosen ? undefined : { field: "status", status })}
            >
              <span className="swatch" style={{ background: STATUS_COLOURS[status] }} />
              {status} <b>{formatCount(results.length)}</b>
            </button>
          );
        })}
        <BrushNote run={run} />
      </div>
    </section>
  );
}

/** Says how many results the brush holds, and clears it. */
export function BrushNote({ run }: { run: Run }): ReactNode {
  const brush = usePlayground((state) => state.brush);
  if (!brush) return null;
  return (
    <button className="chip chart-clear" title="Clear the brush" onClick={() => setBrush(undefined)}>
      {formatCount(run.results.filter((result) => isBrushed(brush, result)).length)} brushed{" "}
      <X aria-label="Clear" />
    </button>
  );
}
