import { Box3, MathUtils, Matrix4, Vector3 } from "three";
import type { Layer, SceneLayout, View } from "../drawing/layout.ts";
import { modelToWorld, placeSolid } from "./placement.ts";
import { frameTimes, Pose } from "./pose.ts";
import { rankOf } from "../drawing/sampling.ts";
import { isStroke } from "./strokes.ts";

const MOST_POSES = 2000;
const CUBE = [-0.5, 0.5].flatMap((x) =>
  [-0.5, 0.5].flatMap((y) => [-0.5, 0.5].map((z) => new Vector3(x, y, z))),
);
const OCTAHEDRON = [0, 1, 2].flatMap((axis) =>
  [-0.5, 0.5].map((end) => new Vector3().setComponent(axis, end)),
);

/** What the camera must take in, in the world's coordinates. */
export interface Extent {
  readonly points: readonly Vector3[];
  readonly box: Box3;
  /** The box's diagonal; never zero. */
  readonly size: number;
  /** The height of the lowest point. */
  readonly floor: number;
}

/** The places that the drawings of `rows` reach at any time. */
export function measureExtent(layout: SceneLayout, rows: readonly Float32Array[]): Extent {
  const toWorld = modelToWorld(layout.view);
  const points: Vector3[] = [];
  let floor = Infinity;
  for (const layer of layout.layers) {
    for (const pose of samplePoses(layout, layer, layer.varies ? rows : rows.slice(0, 1))) {
      const reached = outline(layer, pose, layout.view).map((point) => point.applyQuaternion(toWorld));
      if (!reached.every((point) => Number.isFinite(point.lengthSq()))) continue;
      points.push(...reached);
      // A vehicle does not fill its outline, and a car's wheels are level with its position.
      floor = Math.min(floor, ...(layer.kind === "body" ? reached.slice(0, 1) : reached).map(({ y }) => y));
    }
  }
  if (points.length === 0) points.push(new Vector3());
  const box = new Box3().setFromPoints(points);
  return { points, box, size: box.min.distanceTo(box.max) || 1, floor: Number.isFinite(floor) ? floor : 0 };
}

/** Each thing at each of its frames, thinned evenly where there are many. */
function* samplePoses(layout: SceneLayout, layer: Layer, rows: readonly Float32Array[]): Generator<Pose> {
  const share = MOST_POSES / (rows.length * layer.things.length * layer.things[0].frames.length);
  let seen = 0;
  for (const row of rows) {
    for (const thing of layer.things) {
      for (const time of frameTimes(layout, row, thing)) {
        if (rankOf(seen++) < share) yield new Pose(layout, row, thing, time);
      }
    }
  }
}

/** A thing's position, then points that enclose it. */
function outline(layer: Layer, pose: Pose, view: View): Vector3[] {
  const position = new Vector3(...pose.point());
  if (isStroke(layer))
    return layer.kind === "line" ? [position, new Vector3(...pose.point("to"))] : [position];
  const matrix = placeSolid(layer, pose, view);
  const corners = layer.kind === "body" || layer.kind === "sphere" ? OCTAHEDRON : CUBE;
  return [position, ...corners.map((corner) => corner.clone().applyMatrix4(matrix))];
}

export interface Lens {
  /** The vertical field of view, in degrees. */
  readonly fov: number;
  readonly aspect: number;
  /** The shares of the picture's width and height that the scene may take. */
  readonly fill: readonly [number, number];
}

/** A camera that looks back along `direction` and has the extent in the middle of its picture. */
export function fitCamera(
  extent: Extent,
  direction: Vector3,
  lens: Lens,
): { position: Vector3; target: Vector3 } {
  const toWorld = new Matrix4().lookAt(direction, new Vector3(), new Vector3(0, 1, 0));
  const toCamera = toWorld.clone().invert();
  const points = extent.points.map((point) => point.clone().applyMatrix4(toCamera));
  const tangent = Math.tan(MathUtils.degToRad(lens.fov / 2));
  const slopes = [tangent * lens.aspect * lens.fill[0], tangent * lens.fill[1]];

  // On each axis, the two sides of the view are pushed in until they touch; they meet at the camera.
  const [across, upward] = slopes.map((slope, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const point of points) {
      low = Math.min(low, point.getComponent(axis) - slope * point.z);
      high = Math.max(high, point.getComponent(axis) + slope * point.z);
    }
    return { middle: (low + high) / 2, depth: (high - low) / (2 * slope) };
  });
  const centre = extent.box.getCenter(new Vector3()).applyMatrix4(toCamera).z;
  const depth = Math.max(across.depth, upward.depth, centre + extent.size * Math.max(0.6, 0.1 / tangent));
  const at = (z: number): Vector3 => new Vector3(across.middle, upward.middle, z).applyMatrix4(toWorld);
  return { position: at(depth), target: at(centre) };
}
