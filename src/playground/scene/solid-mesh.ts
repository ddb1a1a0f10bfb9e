import { Color, InstancedMesh, MeshLambertMaterial, SRGBColorSpace } from "three";
import type { Layer, SceneLayout } from "../drawing/layout.ts";
import type { Rgb } from "./palette.ts";
import { placeSolid } from "./placement.ts";
import { Pose } from "./pose.ts";
import { shapeGeometry, type ShapeName } from "./shapes.ts";
import type { Shown } from "./shown.ts";
import { colourNumber } from "./strokes.ts";

/** Only so that `renderOrder` ranks solids among the strokes, which are translucent. */
const MATERIAL = new MeshLambertMaterial({ vertexColors: true, transparent: true });

export function toColor(rgb: Rgb): Color {
  return new Color().setRGB(...rgb, SRGBColorSpace);
}

export function shapeOf({ kind, shape }: Layer): ShapeName {
  return kind === "body" ? shape : (kind as ShapeName);
}

/** One statement's solids for a few instances, in one draw call. */
export class SolidMesh extends InstancedMesh {
  constructor(shape: ShapeName, room: number) {
    super(shapeGeometry(shape), MATERIAL, room);
    this.frustumCulled = false;
    this.setColorAt(0, new Color());
  }

  show(
    layout: SceneLayout,
    layer: Layer,
    shown: readonly Shown[],
    time: number,
    named: readonly Rgb[],
  ): void {
    this.count = 0;
    for (const { row, colour, hasFailed } of shown) {
      for (const thing of layer.things) {
        const pose = new Pose(layout, row, thing, time);
        const matrix = placeSolid(layer, pose, layout.view);
        if (!(Math.abs(matrix.determinant()) > 0)) continue;
        this.setMatrixAt(this.count, matrix);
        this.setColorAt(
          this.count++,
          toColor(hasFailed ? colour : (named[colourNumber(pose) - 1] ?? colour)),
        );
      }
    }
    this.instanceMatrix.needsUpdate = this.instanceColor!.needsUpdate = true;
  }
}
