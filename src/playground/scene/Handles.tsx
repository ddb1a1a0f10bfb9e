import { Move } from "lucide-react";
import { useRef, useState, type KeyboardEvent, type PointerEvent, type ReactNode } from "react";
import { Vector3 } from "three";
import { setParameters } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { ARROWS } from "./keys.ts";
import type { Handle, Layer, SceneLayout, Thing } from "../drawing/layout.ts";
import { sizeOf, upOf } from "./placement.ts";
import { Pose } from "./pose.ts";
import type { Sight } from "./sight.ts";

const MOST_HANDLES = 100;
/** In pixels: the smallest target that is fair to a finger, and one press of an arrow key. */
const SMALLEST = 26;
const KEY_STEP = 10;

interface HandlesProps {
  readonly layout: SceneLayout;
  /** Places things that differ between instances. */
  readonly row: Float32Array;
  readonly time: number;
  readonly sight: Sight;
  readonly onGrab: () => void;
}

/** A button over each thing that can be dragged, so that pointer, finger and keyboard all can. */
export function Handles(props: HandlesProps): ReactNode {
  const draggable = props.layout.layers.flatMap((layer) =>
    layer.things.filter((thing) => thing.handle).map((thing) => ({ layer, thing })),
  );
  return draggable.slice(0, MOST_HANDLES).map((entry, place) => <Knob key={place} {...props} {...entry} />);
}

interface Grip {
  readonly pointer: Vector3;
  readonly anchor: Vector3;
  readonly values: readonly number[];
}

function Knob(props: HandlesProps & { layer: Layer; thing: Thing }): ReactNode {
  const { layout, row, time, sight, onGrab, layer, thing } = props;
  const handle = thing.handle!;
  const grip = useRef<Grip>(undefined);
  // The scene follows once the worker has answered; the button follows at once.
  const [held, setHeld] = useState<Vector3>();

  const pose = new Pose(layout, row, thing, time);
  const [length, width, height] = sizeOf(layer.kind, pose, layout.view);
  const lift = layer.kind === "cylinder" && pose.count("to") === 0 ? height / 2 : 0;
  const anchor = held ?? new Vector3(...pose.point()).addScaledVector(upOf(layout.view), lift);
  const pixel = sight.project(anchor.clone());
  const diameter = Math.max(SMALLEST, Math.min(length, width) / sight.unitsPerPixel(anchor));
  if (Number.isNaN(pixel.x + diameter)) return null;

  const moveBy = (from: Omit<Grip, "pointer">, pixels: Vector3): Vector3 | undefined => {
    const aimedAt = sight.project(from.anchor.clone()).add(pixels);
    const reached = sight.locate(aimedAt, from.anchor, handle.names.length === 2 ? "xy" : "facing");
    if (!reached) return undefined;
    const shift = reached.clone().sub(from.anchor);
    const digits = Math.min(12, Math.max(0, Math.ceil(-Math.log10(sight.unitsPerPixel(from.anchor)))));
    const moved = from.values.map((value, axis) =>
      Number((value + shift.getComponent(axis)).toFixed(digits)),
    );
    const allowed = moved.map((value, axis) =>
      Math.min(handle.most[axis], Math.max(handle.least[axis], value)),
    );
    setParameters(Object.fromEntries(handle.names.map((name, axis) => [name, allowed[axis]])));
    return reached;
  };
  const pointerOf = (event: PointerEvent): Vector3 => new Vector3(event.clientX, event.clientY);
  const onPointerDown = (event: PointerEvent): void => {
    event.currentTarget.setPointerCapture(event.pointerId);
    grip.current = { pointer: pointerOf(event), anchor, values: presentValues(handle) };
    onGrab();
  };
  const onPointerMove = (event: PointerEvent): void => {
    if (grip.current) setHeld(moveBy(grip.current, pointerOf(event).sub(grip.current.pointer)) ?? held);
  };
  const onRelease = (): void => {
    grip.current = undefined;
    setHeld(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    onGrab();
    moveBy(
      { anchor, values: presentValues(handle) },
      new Vector3(arrow[0], -arrow[1]).multiplyScalar(KEY_STEP),
    );
  };

  const label = `Move ${handle.names.join(", ")}`;
  return (
    <button
      className="scene-handle"
      style={{ left: pixel.x, top: pixel.y, width: diameter, height: diameter }}
      aria-label={label}
      title={`${label}: drag, or use the arrow keys`}
      {...{ onPointerDown, onPointerMove, onKeyDown, onLostPointerCapture: onRelease }}
    >
      <Move />
    </button>
  );
}

/** The settings may be a step ahead of the run that is being shown. */
function presentValues({ names, values }: Handle): number[] {
  const { set } = usePlayground.getState().source;
  return names.map((name, axis) => (Object.hasOwn(set, name) ? set[name] : values[axis]));
}
