import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowDown, ArrowUp } from "lucide-react";
import {
  useEffect,
  useEffectEvent,
  useMemo,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactNode,
} from "react";
import { BRANCHES, type Result } from "../../index.ts";
import type { Run } from "../solver/run.ts";
import { inspect, select } from "../state/actions.ts";
import { isBrushed, usePlayground } from "../state/store.ts";
import { STATUS_COLOURS } from "../theme/colours.ts";
import { BranchChip } from "../ui/BranchChip.tsx";
import { formatNumber } from "../ui/format.ts";
import { sortResults, type Order, type SortKey } from "./sort.ts";
import { BrushNote } from "./StatusBars.tsx";
import { WithRun } from "./WithRun.tsx";
import "./instances.css";

const ROW_PIXELS = 32;
const COLUMNS: readonly { key: SortKey; title: string; isText?: boolean }[] = [
  { key: "instance", title: "Instance" },
  { key: "status", title: "Status", isText: true },
  { key: "objective", title: "Cost" },
  { key: "iterations", title: "Iterations" },
  { key: "branches", title: "Branches", isText: true },
];
const STEPS: Readonly<Record<string, number | undefined>> = { ArrowDown: 1, ArrowUp: -1 };

/** The results within the brush, a row each. Only the rows in sight are in the document. */
export function InstanceTable(): ReactNode {
  return <WithRun View={Table} />;
}

function Table({ run }: { run: Run }): ReactNode {
  const brush = usePlayground((state) => state.brush);
  const selection = usePlayground((state) => state.selection);
  const [order, setOrder] = useState<Order>({ key: "instance", isDescending: false });
  const results = useMemo(
    () =>
      sortResults(
        run.results.filter((result) => isBrushed(brush, result)),
        order,
      ),
    [run.results, brush, order],
  );

  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: results.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_PIXELS,
    paddingStart: ROW_PIXELS,
    scrollPaddingStart: ROW_PIXELS,
    overscan: 4,
  });
  const place = results.findIndex(({ instance }) => instance === selection);
  const showSelection = useEffectEvent(() => place >= 0 && list.scrollToIndex(place));
  useEffect(() => void showSelection(), [selection]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== scroller.current) return;
    if (event.key === "Enter" && selection !== undefined) inspect(selection);
    const step = STEPS[event.key];
    if (!step || results.length === 0) return;
    event.preventDefault();
    select(results[Math.min(results.length - 1, Math.max(0, place + step))].instance);
  };
  const sortBy = (key: SortKey): void => {
    setOrder({ key, isDescending: order.key === key && !order.isDescending });
    list.scrollToOffset(0);
  };

  const items = list.getVirtualItems();
  const [above, below] = [items[0]?.index ?? 0, results.length - 1 - (items.at(-1)?.index ?? -1)];
  return (
    <div
      className="instances"
      ref={scroller}
      role="region"
      aria-label="Instances"
      aria-description="Arrow keys select an instance, and Enter inspects it."
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <table className="data-table" aria-rowcount={results.length + 1}>
        <thead>
          <tr aria-rowindex={1} style={{ height: ROW_PIXELS }}>
            {COLUMNS.map(({ key, title, isText }) => (
              <th
                key={key}
                className={isText ? `text ${key}` : key}
                aria-sort={order.key !== key ? undefined : order.isDescending ? "descending" : "ascending"}
              >
                <button onClick={() => sortBy(key)}>
                  {title}
                  {order.key === key && (order.isDescending ? <ArrowDown /> : <ArrowUp />)}
                </button>
              </th>
            ))}
            <th className="text">
              Remarks <BrushNote run={run} />
            </th>
          </tr>
        </thead>
        <tbody>
          <tr aria-hidden style={{ height: above * ROW_PIXELS }} />
          {items.map(({ index }) => (
            <Row
              key={results[index].instance}
              result={results[index]}
              place={index}
              isSelected={index === place}
            />
          ))}
          <tr aria-hidden style={{ height: below * ROW_PIXELS }} />
        </tbody>
      </table>
    </div>
  );
}

function Row({
  result,
  place,
  isSelected,
}: {
  result: Result;
  place: number;
  isSelected: boolean;
}): ReactNode {
  const { instance, status, objective, iterations, branches } = result;
  const remarks = [...(status === "optimal" ? [] : [result.message]), ...result.warnings].join(" ");
  return (
    <tr
      aria-rowindex={place + 2}
      aria-current={isSelected}
      style={{ height: ROW_PIXELS }}
      onClick={() => select(instance)}
      onDoubleClick={() => inspect(instance)}
    >
      <td>{instance}</td>
      <td className="text">
        <span className="swatch" style={{ background: STATUS_COLOURS[status] }} /> {status}
      </td>
      <td>{formatNumber(objective, 9)}</td>
      <td>{iterations}</td>
      <td className="text">
        {BRANCHES.filter((branch) => branches[branch] > 0).map((branch) => (
          <BranchChip key={branch} activity={branch} count={branches[branch]} compact />
        ))}
      </td>
      <td className="text hint" title={remarks}>
        {remarks}
      </td>
    </tr>
  );
}
