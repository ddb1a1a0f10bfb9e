import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowDown, ArrowUp } from "lucide-react";
import {
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useMemo,
  useRef,
  type KeyboardEvent,
  type ReactNode,
} from "react";
import { BRANCHES, isSolved, type Result } from "../../index.ts";
import { formatCount } from "../../tooling/index.ts";
import type { Particular } from "../solver/particulars.ts";
import type { Run } from "../solver/run.ts";
import { useAnswer } from "../solver/use-answer.ts";
import { inspect, select } from "../state/actions.ts";
import { isBrushed, usePlayground } from "../state/store.ts";
import { useKept } from "../state/use-kept.ts";
import { STATUS_COLOURS } from "../theme/colours.ts";
import { BranchChip } from "../ui/BranchChip.tsx";
import { formatToFit } from "../ui/format.ts";
import { objectiveTitle } from "../solver/objective.ts";
import { sortResults, type Order, type SortKey } from "./sort.ts";
import { BrushNote } from "./StatusBars.tsx";
import { WithRun } from "./WithRun.tsx";
import "./instances.css";

const ROW_PIXELS = 32;
const BY_INSTANCE: Order = { key: "instance", isDescending: false };
const NO_COLUMNS: readonly Particular[] = [];
const UNSCROLLED = { top: 0, left: 0, selection: -1 };
/** In rem: a digit, a letter of a heading, a cell's padding, the arrow, and the least for the remarks. */
const WIDTHS = { digit: 0.57, letter: 0.48, padding: 0.9, arrow: 1.2, remarks: 11 };
const STEPS: Readonly<Record<string, number | undefined>> = { ArrowDown: 1, ArrowUp: -1 };

/** The results within the brush, a row each. Only the rows in sight are in the document. */
export function InstanceTable(): ReactNode {
  return <WithRun View={Table} />;
}

function Table({ run }: { run: Run }): ReactNode {
  const brush = usePlayground((state) => state.brush);
  const selection = usePlayground((state) => state.selection);
  const [order, setOrder] = useKept("table order", BY_INSTANCE);
  const [scroll, setScroll] = useKept("table scroll", UNSCROLLED);
  const { source } = run.request;
  const { answer, isPending } = useAnswer(
    "particulars",
    useMemo(() => ({ source }), [source]),
  );
  // The last run's columns keep their places, and are empty, until this one's have come.
  const own = useMemo(
    () => answer?.columns.map((column) => (isPending ? { ...column, values: [] } : column)) ?? NO_COLUMNS,
    [answer, isPending],
  );
  const columns = useMemo(() => columnsOf(run, own), [run, own]);
  const results = useMemo(() => {
    const brushed = run.results.filter((result) => isBrushed(brush, result));
    return sortResults(brushed, order, own);
  }, [run.results, brush, order, own]);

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
  // The table comes back as it was left, unless another instance has been selected meanwhile.
  const restore = useEffectEvent(() => void scroller.current!.scrollTo(scroll));
  const hasColumns = answer !== undefined;
  useLayoutEffect(() => restore(), [hasColumns]);
  const showSelection = useEffectEvent(() => {
    if (place >= 0 && selection !== scroll.selection) list.scrollToIndex(place);
  });
  useEffect(() => showSelection(), [selection, hasColumns]);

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
      onScroll={({ currentTarget: { scrollTop: top, scrollLeft: left } }) =>
        hasColumns && setScroll({ top, left, selection: selection ?? -1 })
      }
    >
      <table
        className="data-table"
        aria-rowcount={results.length + 1}
        style={{ minWidth: `${columns.reduce((sum, { width }) => sum + width, WIDTHS.remarks)}rem` }}
      >
        <thead>
          <tr aria-rowindex={1} style={{ height: ROW_PIXELS }}>
            {columns.map(({ key, title, width, isText }) => (
              <th
                key={key}
                className={isText ? "text" : undefined}
                style={{ width: `${width}rem` }}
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
              own={own}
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

interface Column {
  readonly key: SortKey;
  readonly title: string;
  /** In rem. Only some rows are in the document, so the table cannot find it out itself. */
  readonly width: number;
  readonly isText?: boolean;
}

function columnsOf({ results, problem }: Run, own: readonly Particular[]): Column[] {
  const longest = <Item,>(items: ArrayLike<Item>, lengthOf: (item: Item) => number): number =>
    Array.from(items).reduce((most, item) => Math.max(most, lengthOf(item)), 0);
  const column = (key: SortKey, title: string, characters: number, isText?: boolean): Column => {
    const { digit, letter, padding, arrow } = WIDTHS;
    const width = padding + Math.max(arrow + letter * title.length, digit * characters);
    return { key, title, width, isText };
  };
  // A chip's swatch and margins take about four characters.
  const chipsOf = ({ branches }: Result): number =>
    BRANCHES.reduce(
      (sum, name) => sum + (branches[name] > 0 ? 4 + formatCount(branches[name]).length : 0),
      0,
    );
  return [
    column("instance", "Instance", 0),
    column("status", "Status", 2 + longest(results, ({ status }) => status.length), true),
    column("objective", objectiveTitle(problem), 11),
    column("iterations", "Iterations", 0),
    column("branches", "Branches", longest(results, chipsOf), true),
    ...own.map(({ name, values }) =>
      values instanceof Float64Array
        ? column(`own ${name}`, name, 9)
        : column(
            `own ${name}`,
            name,
            Math.min(
              24,
              longest(values, (text) => text.length),
            ),
            true,
          ),
    ),
  ];
}

function Row({
  result,
  own,
  place,
  isSelected,
}: {
  result: Result;
  own: readonly Particular[];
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
      <td>{isSolved(status) ? formatToFit(objective, 9, 11) : "–"}</td>
      <td>{iterations}</td>
      <td className="text">
        {BRANCHES.filter((branch) => branches[branch] > 0).map((branch) => (
          <BranchChip key={branch} activity={branch} count={branches[branch]} compact />
        ))}
      </td>
      {own.map(({ values: { [instance]: value } }, column) => (
        <td key={column} className={typeof value === "number" ? undefined : "text"} title={`${value}`}>
          {typeof value === "number" ? formatToFit(value, 6, 9) : value}
        </td>
      ))}
      <td className="text hint" title={remarks}>
        {remarks}
      </td>
    </tr>
  );
}
