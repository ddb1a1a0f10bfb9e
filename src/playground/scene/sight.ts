import { Matrix4, PerspectiveCamera, Plane, Ray, Vector3 } from "three";
import type { View } from "../drawing/layout.ts";
import type { Camera } from "../storage/work.ts";
import type { Size } from "../ui/use-size.ts";
import { aim } from "./camera.ts";
import { modelToWorld } from "./placement.ts";

/** Converts between the model's coordinates and the view's pixels. */
export class Sight {
  private readonly toClip = new Matrix4();
  private readonly fromClip: Matrix4;

  constructor(
    camera: Camera,
    view: View,
    private readonly size: Size,
  ) {
    const lens = new PerspectiveCamera();
    aim(lens, camera, size);
    this.toClip.makeRotationFromQuaternion(modelToWorld(view));
    this.toClip.premultiply(lens.matrixWorldInverse).premultiply(lens.projectionMatrix);
    this.fromClip = this.toClip.clone().invert();
  }

  /** Moves `point` to its pixel, or to NaN if it is behind the camera. */
  project(point: Vector3): Vector3 {
    const { x, y, z } = point.applyMatrix4(this.toClip);
    if (Math.abs(z) > 1) return point.setScalar(NaN);
    return point.set(((1 + x) * this.size.width) / 2, ((1 - y) * this.size.height) / 2, 0);
  }

  /** The point under a pixel in the plane of x and y through `anchor`, or in the one that faces the camera. */
  locate(pixel: Vector3, anchor: Vector3, plane: "xy" | "facing"): Vector3 | undefined {
    const { width, height } = this.size;
    const facing = this.rayThrough(width / 2, height / 2).direction;
    const surface = new Plane().setFromNormalAndCoplanarPoint(
      plane === "xy" ? new Vector3(0, 0, 1) : facing,
      anchor,
    );
    return this.rayThrough(pixel.x, pixel.y).intersectPlane(surface, new Vector3()) ?? undefined;
  }

  /** How many of the model's units a pixel covers at `anchor`. */
  unitsPerPixel(anchor: Vector3): number {
    const beside = this.project(anchor.clone()).add(new Vector3(1, 0, 0));
    return this.locate(beside, anchor, "facing")?.distanceTo(anchor) ?? NaN;
  }

  private rayThrough(x: number, y: number): Ray {
    const [near, far] = [-1, 1].map((depth) =>
      new Vector3((2 * x) / this.size.width - 1, 1 - (2 * y) / this.size.height, depth).applyMatrix4(
        this.fromClip,
      ),
    );
    return new Ray(near, far.sub(near).normalize());
  }
}
