import { Matrix4, Quaternion, Vector3 } from "three";
import type { Layer, View } from "../drawing/layout.ts";
import type { Pose, Triple } from "./pose.ts";

/** Where the model's x and y point in three's world, whose y is up and whose -z is up in the top view. */
const AXES: Readonly<Record<View["up"], readonly [Triple, Triple]>> = {
  z: [
    [1, 0, 0],
    [0, 0, -1],
  ],
  "-z": [
    [0, 0, -1],
    [1, 0, 0],
  ],
  y: [
    [1, 0, 0],
    [0, 1, 0],
  ],
  "-y": [
    [1, 0, 0],
    [0, -1, 0],
  ],
  x: [
    [0, 1, 0],
    [1, 0, 0],
  ],
  "-x": [
    [0, -1, 0],
    [1, 0, 0],
  ],
};

const Z_AXIS = new Vector3(0, 0, 1);

/** The rotation from the model's coordinates to the world's. */
export function modelToWorld({ up }: View): Quaternion {
  const [x, y] = AXES[up].map((axis) => new Vector3(...axis));
  return new Quaternion().setFromRotationMatrix(new Matrix4().makeBasis(x, y, x.clone().cross(y)));
}

/** The axis of the model that is vertical, whether it points up or down. */
function verticalOf({ up }: View): Vector3 {
  return new Vector3().fromArray(["x", "y", "z"].map((axis) => Number(up.endsWith(axis))));
}

export function upOf(view: View): Vector3 {
  return verticalOf(view).multiplyScalar(view.up.startsWith("-") ? -1 : 1);
}

/** The matrix that takes a solid's unit shape to its place in the model's coordinates. */
export function placeSolid({ kind }: Layer, pose: Pose, view: View): Matrix4 {
  const [position, size] = [new Vector3(...pose.point()), new Vector3(...sizeOf(kind, pose, view))];
  if (pose.count("to") > 0) {
    const rod = rodOf(pose);
    const turn = new Quaternion().setFromUnitVectors(Z_AXIS, rod.clone().normalize());
    return new Matrix4().compose(position.addScaledVector(rod, 0.5), turn, size);
  }
  const turn = attitudeOf(pose, verticalOf(view));
  if (kind !== "box") turn.multiply(standUpright(view));
  return new Matrix4().compose(position, turn, size);
}

function rodOf(pose: Pose): Vector3 {
  return new Vector3(...pose.point("to")).sub(new Vector3(...pose.point()));
}

export function sizeOf(kind: Layer["kind"], pose: Pose, { flat }: View): Triple {
  const diameter = 2 * pose.get("radius");
  const [length, width] = [pose.get("size", 0, 1), pose.get("size", 1)];
  switch (kind) {
    case "sphere":
      return [diameter, diameter, diameter];
    case "cylinder":
      if (pose.count("to") > 0) return [diameter, diameter, rodOf(pose).length()];
      return [diameter, diameter, pose.get("height", 0, flat ? diameter / 4 : diameter)];
    case "box":
      return [length, width, pose.get("size", 2, Math.min(length, width) / 2)];
    case "body":
      return [length, length, length];
    default:
      return [0, 0, 0];
  }
}

function attitudeOf(pose: Pose, vertical: Vector3): Quaternion {
  if (pose.count("attitude") < 4) return new Quaternion().setFromAxisAngle(vertical, pose.get("attitude"));
  const [w, x, y, z] = [0, 1, 2, 3].map((place) => pose.get("attitude", place));
  return new Quaternion(x, y, z, w).normalize();
}

/** Turns a shape's z to the model's up, keeping its nose along x where that is level. */
function standUpright(view: View): Quaternion {
  if (view.up === "-z") return new Quaternion(1, 0, 0, 0);
  return new Quaternion().setFromUnitVectors(Z_AXIS, upOf(view));
}
