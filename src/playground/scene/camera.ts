import { MathUtils, Spherical, Vector3, type PerspectiveCamera } from "three";
import type { View } from "../drawing/layout.ts";
import type { Camera } from "../storage/work.ts";
import type { Size } from "../ui/use-size.ts";
import { fitCamera, type Extent } from "./framing.ts";
import { modelToWorld } from "./placement.ts";

export type Angle = "orbit" | "top";

/** In degrees. The top view is so narrow that it has no perspective to speak of. */
const FIELD_OF_VIEW: Readonly<Record<Angle, number>> = { orbit: 30, top: 1 };
/** An orbit stays this far from the poles, in radians, which is how a saved camera tells the two apart. */
export const POLE_GAP = 0.05;
/** Not quite vertical, so that it says which way is up on the screen. */
const FROM_ABOVE = new Vector3(0, 1, 1e-5);
const FROM_THE_SIDE = new Vector3(0.45, 0.8, 1);
/** The pixels above and below the scene that are left to its controls, which keep to the corners of a wide view. */
const MARGIN = { narrow: 44, wide: 24 };

function offsetOf({ position, target }: Camera): Vector3 {
  return new Vector3(...position).sub(new Vector3(...target));
}

export function angleOf(camera: Camera): Angle {
  return offsetOf(camera).angleTo(FROM_ABOVE) < POLE_GAP / 2 ? "top" : "orbit";
}

export function toCamera(position: Vector3, target: Vector3): Camera {
  return { position: position.toArray(), target: target.toArray() };
}

/** The camera that shows all of the extent. */
export function frameScene(extent: Extent, view: View, angle: Angle, { width, height }: Size): Camera {
  const from = view.from && new Vector3().fromArray(view.from).applyQuaternion(modelToWorld(view));
  const side = new Spherical().setFromVector3(from && from.length() > 0 ? from : FROM_THE_SIDE);
  side.phi = MathUtils.clamp(side.phi, POLE_GAP, Math.PI - POLE_GAP);
  const direction = angle === "top" ? FROM_ABOVE : new Vector3().setFromSpherical(side);
  const margin = width < 700 || view.flat ? MARGIN.narrow : MARGIN.wide;
  const fill = [0.92, Math.max(0.6, 1 - (2 * margin) / height)] as const;
  const { position, target } = fitCamera(extent, direction, {
    fov: FIELD_OF_VIEW[angle],
    aspect: width / height,
    fill,
  });
  return toCamera(position, target);
}

/** Sets three's camera to a saved one. */
export function aim(lens: PerspectiveCamera, camera: Camera, { width, height }: Size): void {
  const [angle, offset, target] = [angleOf(camera), offsetOf(camera), new Vector3(...camera.target)];
  if (angle === "top") offset.copy(FROM_ABOVE.clone().setLength(offset.length()));
  lens.position.copy(target).add(offset);
  lens.lookAt(target);
  lens.fov = FIELD_OF_VIEW[angle];
  lens.aspect = width / height;
  lens.near = offset.length() / 20;
  lens.far = offset.length() * 20;
  lens.updateProjectionMatrix();
  lens.updateMatrixWorld();
}

/** One press of a key: arrows turn the orbit or shift the top view, and `zoom` goes nearer. */
export function nudge(camera: Camera, right: number, up: number, zoom: number): Camera {
  const target = new Vector3(...camera.target);
  const offset = offsetOf(camera).multiplyScalar(0.85 ** zoom);
  if (angleOf(camera) === "top") {
    const step = 0.1 * offset.length() * MathUtils.degToRad(FIELD_OF_VIEW.top);
    target.add(new Vector3(right * step, 0, -up * step));
  } else {
    const { radius, phi, theta } = new Spherical().setFromVector3(offset);
    const tilted = MathUtils.clamp(phi - 0.15 * up, POLE_GAP, Math.PI - POLE_GAP);
    offset.setFromSphericalCoords(radius, tilted, theta + 0.15 * right);
  }
  return toCamera(offset.add(target), target);
}
