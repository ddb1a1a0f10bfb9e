import { useThree } from "@react-three/fiber";
import { useEffect, useLayoutEffect, useMemo, type ReactNode } from "react";
import type { Layer, SceneLayout } from "../drawing/layout.ts";
import { emphasize, type Palette, type Rgb } from "./palette.ts";
import { modelToWorld, sizeOf } from "./placement.ts";
import { Pose } from "./pose.ts";
import { sampleFinished, type Shown } from "./shown.ts";
import { shapeOf, SolidMesh } from "./solid-mesh.ts";
import { StrokeMesh } from "./stroke-mesh.ts";
import { isStroke } from "./strokes.ts";
import type { Cast } from "./use-cast.ts";

const MOST_SOLIDS = 12;
const NO_ROW = new Float32Array();

interface LayersProps {
  readonly cast: Cast;
  readonly time: number;
  /** Of the whole scene. */
  readonly size: number;
}

/** The drawing statements. Each takes one draw call, and two more for the selected instance's strokes. */
export function Layers({ cast, time, size }: LayersProps): ReactNode {
  const { view, layers } = cast.layout;
  const quaternion = useMemo(() => modelToWorld(view), [view]);
  return (
    <group quaternion={quaternion}>
      {layers.map((layer, place) => {
        const Kind = isStroke(layer) ? StrokeLayer : SolidLayer;
        return (
          <Kind
            key={place}
            cast={cast}
            layer={layer}
            place={place}
            time={layer.moves ? time : 0}
            size={size}
          />
        );
      })}
    </group>
  );
}

interface LayerProps extends LayersProps {
  readonly layer: Layer;
  readonly place: number;
}

function asScenery(colour: Rgb): Shown[] {
  return [{ instance: -1, row: NO_ROW, colour, opacity: 1, standing: "finished" }];
}

function StrokeLayer({ cast, layer, place, time }: LayerProps): ReactNode {
  const { layout, palette, shown, selected } = cast;
  const scenery = useMemo(() => asScenery(palette.reference), [palette]);
  const chosen = useMemo(() => (selected ? [selected] : []), [selected]);
  const halo = useMemo(
    () => chosen.map((one) => ({ ...one, colour: palette.background })),
    [chosen, palette],
  );
  const common = { layout, layer, palette, time };
  const isDot = layer.kind === "point";
  if (!layer.varies) return <Strokes {...common} shown={scenery} width={isDot ? 8 : 1.5} order={place + 1} />;

  const crowding = shown.length > 200 ? 1 : shown.length > 20 ? 1.3 : 2;
  const order = layout.layers.length + 2 * place + 1;
  return (
    <>
      <Strokes {...common} shown={shown} width={crowding * (isDot ? 4.5 : 1.2)} order={place + 1} />
      <Strokes {...common} shown={halo} width={isDot ? 14 : 6.5} order={order} isSelection />
      <Strokes {...common} shown={chosen} width={isDot ? 11 : 3.5} order={order + 1} isSelection />
    </>
  );
}

interface StrokesProps {
  readonly layout: SceneLayout;
  readonly layer: Layer;
  readonly palette: Palette;
  readonly shown: readonly Shown[];
  readonly time: number;
  readonly width: number;
  readonly order: number;
  readonly isSelection?: boolean;
}

export function Strokes({
  layout,
  layer,
  palette,
  shown,
  time,
  width,
  order,
  isSelection,
}: StrokesProps): ReactNode {
  const invalidate = useThree((state) => state.invalidate);
  const mesh = useMemo(() => new StrokeMesh(), []);
  useEffect(() => () => mesh.release(), [mesh]);
  useLayoutEffect(() => {
    const named = isSelection ? undefined : palette.named;
    mesh.show(layout, layer, shown, time, { width, named, onTop: layout.view.flat });
    invalidate();
  }, [mesh, layout, layer, palette, shown, time, width, isSelection, invalidate]);
  return <primitive object={mesh} renderOrder={order} />;
}

/** Solids hide each other, so only as many instances get theirs as the scene has room for. */
function SolidLayer({ cast, layer, time, size }: LayerProps): ReactNode {
  const { layout, palette, shown, selected, solids } = cast;
  const invalidate = useThree((state) => state.invalidate);
  const [shape, room] = [shapeOf(layer), layer.things.length * (layer.varies ? (solids ?? MOST_SOLIDS) : 1)];
  const mesh = useMemo(() => new SolidMesh(shape, room), [shape, room]);
  useEffect(() => () => void mesh.dispose(), [mesh]);

  const owners = useMemo(() => {
    if (!layer.varies) return asScenery(palette.scenery);
    const most = solids ?? (layer.isAnswer && hasRoomForMany(layout, size) ? MOST_SOLIDS : 1);
    const sample = sampleFinished(shown, most);
    const others = (sample.length > 0 ? sample : shown.slice(-1))
      .filter(({ instance }) => instance !== selected?.instance)
      .map((entry) => ({
        ...entry,
        colour: layer.isAnswer ? emphasize(entry.colour, palette) : palette.scenery,
      }));
    const first = selected && (layer.isAnswer ? selected : { ...selected, colour: palette.scenery });
    return (first ? [first, ...others] : others).slice(0, most);
  }, [layout, layer, palette, shown, selected, size, solids]);

  useLayoutEffect(() => {
    mesh.show(layout, layer, owners, time, palette.named);
    invalidate();
  }, [mesh, layout, layer, owners, time, palette, invalidate]);
  // A vehicle is drawn last, or the batch's lines would bury it.
  return <primitive object={mesh} renderOrder={layer.isAnswer ? 3 * layout.layers.length + 1 : 0} />;
}

export function hasRoomForMany(layout: SceneLayout, size: number): boolean {
  return layout.layers.every(({ kind, isAnswer, things }) => {
    const pose = new Pose(layout, layout.guesses[0] ?? NO_ROW, things[0], 0);
    return !isAnswer || Math.max(...sizeOf(kind, pose, layout.view)) * things.length * MOST_SOLIDS < size;
  });
}
