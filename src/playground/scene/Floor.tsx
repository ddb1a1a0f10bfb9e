import { useThree } from "@react-three/fiber";
import { range, tickStep } from "d3-array";
import { useEffect, useMemo, type ReactNode } from "react";
import {
  BufferGeometry,
  Float32BufferAttribute,
  LineBasicMaterial,
  LineSegments,
  MathUtils,
  Vector3,
} from "three";
import type { Extent } from "./framing.ts";
import type { Palette } from "./palette.ts";
import { toColor } from "./solid-mesh.ts";

const MATERIAL = new LineBasicMaterial({ vertexColors: true, transparent: true, depthWrite: false });

/** The side of the grid's squares: a round number. */
export function gridStep({ size }: Extent): number {
  return tickStep(0, size, 12);
}

/** A grid under the scene that fades with distance. The lines through the origin are stronger. */
export function Floor({ extent, palette }: { extent: Extent; palette: Palette }): ReactNode {
  const invalidate = useThree((state) => state.invalidate);
  const lines = useMemo(() => new LineSegments(buildGrid(extent, palette), MATERIAL), [extent, palette]);
  useEffect(() => {
    invalidate();
    return () => lines.geometry.dispose();
  }, [lines, invalidate]);
  return <primitive object={lines} renderOrder={-1} />;
}

function buildGrid(extent: Extent, palette: Palette): BufferGeometry {
  const step = gridStep(extent);
  const centre = extent.box.getCenter(new Vector3()).divideScalar(step);
  const reach = (0.85 * extent.size) / step;
  const around = (middle: number): number[] => range(Math.floor(middle - reach), Math.ceil(middle + reach));
  const colour = toColor(palette.grid).toArray();
  const [positions, colours]: number[][] = [[], []];
  const addEnd = (i: number, j: number, isAxis: boolean): void => {
    const fade = 1 - MathUtils.smoothstep(Math.hypot(i - centre.x, j - centre.z), 0.3 * reach, reach);
    positions.push(i * step, extent.floor, j * step);
    colours.push(...colour, fade * (isAxis ? 0.9 : 0.4));
  };
  for (const i of around(centre.x)) {
    for (const j of around(centre.z)) {
      for (const along of [0, 1]) addEnd(i + along, j, j === 0);
      for (const along of [0, 1]) addEnd(i, j + along, i === 0);
    }
  }
  return new BufferGeometry()
    .setAttribute("position", new Float32BufferAttribute(positions, 3))
    .setAttribute("color", new Float32BufferAttribute(colours, 4));
}
