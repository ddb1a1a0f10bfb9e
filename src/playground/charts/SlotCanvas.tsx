import { select as selectElement } from "d3-selection";
import { zoom, zoomIdentity, type D3ZoomEvent } from "d3-zoom";
import {
  useEffect,
  useEffectEvent,
  useRef,
  useState,
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
} from "react";
import { formatCount } from "../../tooling/index.ts";
import { holdAtStep } from "../flight/hold.ts";
import { ARROWS, ZOOMS } from "../scene/keys.ts";
import type { Run } from "../solver/run.ts";
import { select } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { ACTIVITY_LABELS, activityColours } from "../theme/colours.ts";
import { useTheme } from "../theme/use-theme.ts";
import { Particulars } from "../scene/Particulars.tsx";
import { Plot } from "../ui/Plot.tsx";
import { paintSlots } from "./paint-slots.ts";
import { cellAt } from "./ticks.ts";
import { zoomAboutMiddle, type Move, type Viewport } from "./viewport.ts";

interface SlotCanvasProps {
  readonly label: string;
  readonly run: Run;
  readonly viewport: Viewport;
  /** Without it the chart cannot be zoomed. */
  readonly onMove?: (move: Move) => void;
}

/** A place in the chart, in shares of its width and height. */
type Spot = readonly [across: number, down: number];

/** Slots by ticks, each cell in the colour of what the slot did. A click selects the cell's instance. */
export function SlotCanvas(props: SlotCanvasProps): ReactNode {
  const { label, run, viewport } = props;
  const theme = useTheme();
  const [spot, setSpot] = useState<Spot>();
  const cellUnder = (place: Spot): ReturnType<typeof cellAt> => {
    const [tick, slot] = [viewport.ticks, viewport.slots].map(
      ([from, to], axis) => from + place[axis] * (to - from),
    );
    return cellAt(run.ticks, Math.floor(tick), Math.floor(slot));
  };
  const onPick = (place: Spot): void => {
    const { instance = -1, step } = cellUnder(place) ?? {};
    select(instance >= 0 ? instance : undefined);
    if (instance >= 0 && step !== undefined) holdAtStep(instance, step);
  };
  const hovered = spot && cellUnder(spot);

  return (
    <div className="chart-body">
      <Plot
        label={label}
        x={{ domain: viewport.ticks, integer: true }}
        y={{ domain: [viewport.slots[1] - 0.5, viewport.slots[0] - 0.5], integer: true }}
        cover={({ width, height }) => (
          <Cells {...props} width={width} height={height} onHover={setSpot} onPick={onPick} />
        )}
      />
      {hovered && (
        <div className={`chart-tip ${spot[0] < 0.5 ? "right" : "left"}`} role="tooltip">
          <span className="chip">
            <span className="swatch" style={{ background: activityColours(theme)[hovered.activity] }} />
            <b>{ACTIVITY_LABELS[hovered.activity]}</b>
          </span>
          {hovered.instance >= 0 && `Instance ${hovered.instance}, `}
          {hovered.instance >= 0 && hovered.step !== undefined && `step ${hovered.step}, `}
          slot {hovered.slot}, tick {formatCount(hovered.tick)}
          {hovered.instance >= 0 && (
            <Particulars source={run.request.source} instance={hovered.instance} most={4} />
          )}
        </div>
      )}
    </div>
  );
}

interface CellsProps extends SlotCanvasProps {
  readonly width: number;
  readonly height: number;
  readonly onHover: (spot: Spot | undefined) => void;
  readonly onPick: (spot: Spot) => void;
}

function Cells({ label, run, viewport, width, height, onMove, onHover, onPick }: CellsProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const theme = useTheme();
  const brush = usePlayground((state) => state.brush);
  const selection = usePlayground((state) => state.selection);
  useEffect(() => {
    paintSlots(canvas.current!, { run, viewport, size: { width, height }, theme, brush, selection });
  }, [run, viewport, width, height, theme, brush, selection]);

  const onGesture = useEffectEvent((scale: number, x: number, y: number) =>
    onMove?.({ scale, shift: [x / width, y / height] }),
  );
  const canZoom = Boolean(onMove);
  useEffect(
    () => (canZoom ? watchGestures(canvas.current!, (...step) => onGesture(...step)) : undefined),
    [canZoom],
  );

  const spotOf = ({ nativeEvent }: MouseEvent): Spot => [
    nativeEvent.offsetX / width,
    nativeEvent.offsetY / height,
  ];
  const onKeyDown = (event: KeyboardEvent): void => {
    const [arrow, closer] = [ARROWS[event.key], ZOOMS[event.key]];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || closer)) return;
    event.preventDefault();
    onMove?.(arrow ? { scale: 1, shift: [-arrow[0] / 4, arrow[1] / 4] } : zoomAboutMiddle(1.5 ** closer!));
  };
  return (
    <canvas
      ref={canvas}
      className="chart-cells"
      style={{ width, height }}
      role={canZoom ? "application" : "img"}
      aria-label={label}
      aria-description={canZoom ? "Arrow keys move the chart; plus and minus zoom." : undefined}
      tabIndex={canZoom ? 0 : undefined}
      onPointerMove={(event) => onHover(spotOf(event))}
      onPointerLeave={() => onHover(undefined)}
      onClick={(event) => onPick(spotOf(event))}
      onKeyDown={onKeyDown}
    />
  );
}

/** Reports each step of a drag, a pinch or the wheel, in pixels. One finger is left to scroll the page. */
function watchGestures(
  canvas: HTMLCanvasElement,
  onStep: (scale: number, x: number, y: number) => void,
): () => void {
  let last = zoomIdentity;
  const gestures = zoom<HTMLCanvasElement, unknown>()
    .filter((event) => (event.touches ? event.touches.length > 1 : !event.button))
    .clickDistance(4)
    .on("start", ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => (last = transform))
    .on("zoom", ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
      const scale = transform.k / last.k;
      onStep(scale, transform.x - scale * last.x, transform.y - scale * last.y);
      last = transform;
    });
  const element = selectElement(canvas).call(gestures);
  return () => void element.on(".zoom", null);
}
