import { sum } from "d3-array";
import { useMemo, useRef, type KeyboardEvent, type PointerEvent, type ReactNode } from "react";
import { isSolved } from "../../index.ts";
import { formatCount } from "../../tooling/index.ts";
import { FAILED_COLOUR, rampOver, usualRange } from "../scene/colouring.ts";
import { ARROWS } from "../scene/keys.ts";
import type { Run } from "../solver/run.ts";
import { isBrushed, usePlayground } from "../state/store.ts";
import type { Brush } from "../storage/work.ts";
import { useTheme } from "../theme/use-theme.ts";
import { formatNumber } from "../ui/format.ts";
import { objectiveTitle } from "../solver/objective.ts";
import { Plot, type PlotArea } from "../ui/Plot.tsx";
import { useSize } from "../ui/use-size.ts";
import { chooseBins, countInBins, type Bins } from "./bins.ts";

type Field = "iterations" | "objective";

const BAR_PIXELS = 8;

export function setBrush(brush: Brush | undefined): void {
  usePlayground.setState({ brush });
}

/**
 * How a number is spread over the results. Dragging across bars brushes their instances in every view.
 * Heights go by the root of the count, so that a low second peak shows beside a sharp first one.
 */
export function Histogram({ run, field }: { run: Run; field: Field }): ReactNode {
  const [ref, size] = useSize();
  const brush = usePlayground((state) => state.brush);
  const range = brush?.field === field ? brush.range : undefined;
  const { bins, counts, mean } = useMemo(
    () => tabulate(run.results, field, size.width),
    [run.results, field, size.width],
  );
  const title = field === "objective" ? objectiveTitle(run.problem) : "Iterations";
  const leftOut = field === "objective" ? run.results.length - run.solved : 0;

  return (
    <section className="chart" aria-label={`${title} histogram`} ref={ref}>
      <header>
        <h3 className="caption">{title}</h3>
        <span
          className="hint"
          title={leftOut > 0 ? `Without the ${formatCount(leftOut)} that failed` : undefined}
        >
          {range
            ? range.map((end) => formatNumber(Number(end.toFixed(15)), 5)).join(" to ")
            : bins && `mean ${formatNumber(mean, 4)}`}
        </span>
      </header>
      <div className="chart-body">
        {bins ? (
          <Plot
            label={`Instances by ${title.toLowerCase()}`}
            x={{
              domain: [bins.start, bins.start + bins.step * counts.length],
              integer: field === "iterations",
            }}
            y={{ domain: [0, Math.max(4, ...counts)], integer: true, sqrt: true }}
          >
            {(area) => (
              <>
                <Bars {...{ run, field, bins, counts, area }} />
                <BrushSurface {...{ title, field, bins, range, area }} />
              </>
            )}
          </Plot>
        ) : (
          <p className="empty">{leftOut > 0 ? "None is solved." : "No results yet."}</p>
        )}
      </div>
    </section>
  );
}

/** A failed instance has no objective to speak of. */
function valuesOf(results: Run["results"], field: Field): number[] {
  return results
    .filter(({ status }) => field !== "objective" || isSolved(status))
    .map((result) => result[field])
    .filter(Number.isFinite);
}

function tabulate(
  results: Run["results"],
  field: Field,
  width: number,
): { bins?: Bins; counts: number[]; mean: number } {
  const values = valuesOf(results, field);
  if (values.length === 0) return { counts: [], mean: NaN };
  const bars = Math.max(8, Math.min(width / BAR_PIXELS, 2 * Math.sqrt(values.length)));
  const bins = chooseBins(values, bars, field === "iterations");
  return { bins, counts: countInBins(bins, values), mean: sum(values) / values.length };
}

interface PartProps {
  readonly field: Field;
  readonly bins: Bins;
  readonly area: PlotArea;
}

function Bars({
  run,
  field,
  bins,
  counts,
  area,
}: PartProps & { run: Run; counts: readonly number[] }): ReactNode {
  const theme = useTheme();
  const brush = usePlayground((state) => state.brush);
  const givesColour = usePlayground((state) => state.colourBy === (field === "objective" ? "cost" : field));
  const selected = usePlayground(({ selection }) =>
    selection === undefined ? undefined : run.resultOf[selection],
  );
  const usual = useMemo(() => usualRange(run.results, field), [run.results, field]);
  const [brushed, failed] = useMemo(() => {
    const kept = run.results.filter((result) => isBrushed(brush, result));
    const groups = [kept, kept.filter(({ status }) => !isSolved(status))];
    return groups.map((results) => countInBins(bins, valuesOf(results, field)));
  }, [run.results, brush, field, bins]);

  const pitch = area.width / counts.length;
  const rectangle = (bar: number, count: number): Record<string, number> => {
    const height = count > 0 ? Math.max(2, area.height - area.y(count)) : 0;
    return { x: bar * pitch + 0.5, y: area.height - height, width: Math.max(1, pitch - 1), height };
  };
  const colourOf = (bar: number): string =>
    givesColour ? rampOver(usual, theme, bins.start + (bar + 0.5) * bins.step) : "var(--data)";
  return (
    <g aria-hidden>
      {counts.map(
        (count, bar) =>
          count > 0 && (
            <g key={bar}>
              {brush && <rect {...rectangle(bar, count)} className="chart-unbrushed" />}
              <rect {...rectangle(bar, brushed[bar])} fill={colourOf(bar)} data-count={brushed[bar]} />
              {failed[bar] > 0 && <rect {...rectangle(bar, failed[bar])} fill={FAILED_COLOUR} />}
            </g>
          ),
      )}
      {bins.overflows.map(
        (overflows, end) =>
          overflows && (
            <text
              key={end}
              className="chart-overflow"
              x={end * area.width}
              y={10}
              textAnchor={end ? "end" : "start"}
            >
              {end
                ? `to ${formatNumber(bins.ranges.at(-1)![1], 3)} →`
                : `← ${formatNumber(bins.ranges[0][0], 3)}`}
            </text>
          ),
      )}
      {selected && valuesOf([selected], field).length > 0 && (
        <path
          className="chart-selected"
          d={`M${(bins.indexOf(selected[field]) + 0.5) * pitch} 0v${area.height}`}
        />
      )}
    </g>
  );
}

function BrushSurface({
  title,
  field,
  bins,
  range,
  area,
}: PartProps & { title: string; range?: readonly [number, number] }): ReactNode {
  // Values, not bars, as the bars change while results come in.
  const anchor = useRef<number>(undefined);
  const wasAlone = useRef(false);
  const pitch = area.width / bins.ranges.length;
  const middleOf = (bar: number): number => bins.start + (bar + 0.5) * bins.step;
  const [first, last] = range?.map((end) => bins.indexOf(end)) ?? [];

  const brushBetween = (a: number, b: number): void => {
    const [from, to] = [Math.min(a, b), Math.max(a, b)].map(
      (bar) => bins.ranges[bins.indexOf(middleOf(bar))],
    );
    if (from[0] !== range?.[0] || to[1] !== range[1]) setBrush({ field, range: [from[0], to[1]] });
  };
  const barOf = ({ clientX, currentTarget }: PointerEvent): number =>
    Math.floor((clientX - currentTarget.getBoundingClientRect().left) / pitch);
  const onPointerDown = (event: PointerEvent): void => {
    const bar = barOf(event);
    event.currentTarget.setPointerCapture(event.pointerId);
    anchor.current = middleOf(bar);
    wasAlone.current = first === bar && last === bar;
    brushBetween(bar, bar);
  };
  const onPointerMove = (event: PointerEvent): void => {
    if (anchor.current !== undefined) brushBetween(bins.indexOf(anchor.current), barOf(event));
  };
  const onPointerUp = (): void => {
    if (wasAlone.current && first === last) setBrush(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const way = ARROWS[event.key]?.[0];
    if (event.key === "Escape") setBrush(undefined);
    if (!way) return;
    event.preventDefault();
    const entry = way > 0 ? 0 : bins.ranges.length - 1;
    if (!range) brushBetween(entry, entry);
    else brushBetween(event.shiftKey ? first : first + way, last + way);
  };

  return (
    <>
      {range && (
        <rect
          className="chart-brush"
          x={first * pitch}
          width={(last - first + 1) * pitch}
          height={area.height}
        />
      )}
      <rect
        className="chart-surface"
        width={area.width}
        height={area.height}
        tabIndex={0}
        role="application"
        aria-label={`Brush by ${title.toLowerCase()}`}
        aria-description="Arrow keys move the brush, with Shift they resize it, and Escape clears it."
        onLostPointerCapture={() => (anchor.current = undefined)}
        {...{ onPointerDown, onPointerMove, onPointerUp, onKeyDown }}
      />
    </>
  );
}
