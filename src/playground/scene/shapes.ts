import {
  BoxGeometry,
  BufferAttribute,
  ConeGeometry,
  CylinderGeometry,
  SphereGeometry,
  TorusGeometry,
  type BufferGeometry,
} from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import type { Layer } from "../drawing/layout.ts";

export type ShapeName = Layer["shape"] | "sphere" | "cylinder" | "box";

/** A piece of a shape, and how bright it is beside the shape's colour. */
type Part = readonly [geometry: BufferGeometry, shade: number];

const QUARTER_TURN = Math.PI / 2;
const CORNERS = [-1, 1].flatMap((x) => [-1, 1].map((y) => [x, y] as const));

/** Each is one unit long, with x forward and z up. */
const PARTS: Readonly<Record<ShapeName, () => Part[]>> = {
  sphere: () => [[new SphereGeometry(0.5, 40, 24), 1]],
  cylinder: () => [[upright(0.5, 1, 56), 1]],
  box: () => [[new BoxGeometry(), 1]],
  arrow: () => [
    [new CylinderGeometry(0.06, 0.06, 0.65, 12).rotateZ(-QUARTER_TURN).translate(-0.175, 0, 0), 0.7],
    [new ConeGeometry(0.18, 0.35, 16).rotateZ(-QUARTER_TURN).translate(0.325, 0, 0), 1],
  ],
  quadrotor: () => [
    [new SphereGeometry(0.11, 10, 6).scale(1.35, 1, 0.7), 1],
    ...[-1, 1].map((way): Part => [new BoxGeometry(0.84, 0.05, 0.035).rotateZ((way * Math.PI) / 4), 0.3]),
    ...CORNERS.flatMap(([x, y]): Part[] => [
      [upright(0.04, 0.09, 6).translate(0.3 * x, 0.3 * y, 0.02), 0.3],
      [new TorusGeometry(0.18, 0.026, 4, 16).translate(0.3 * x, 0.3 * y, 0.05), 1],
    ]),
  ],
  // A car stands on its position.
  car: () => [
    [tapered([-0.49, 0.49, 0.41, 0.045], [-0.5, 0.5, 0.42, 0.14]), 1],
    [tapered([-0.5, 0.5, 0.42, 0.14], [-0.48, 0.44, 0.39, 0.19]), 1],
    [tapered([-0.42, 0.24, 0.38, 0.19], [-0.3, 0.08, 0.32, 0.3]), 0.1],
    [tapered([-0.3, 0.08, 0.32, 0.3], [-0.28, 0.05, 0.3, 0.315]), 1],
    ...CORNERS.map(([x, y]): Part => [
      new CylinderGeometry(0.075, 0.075, 0.05, 14).translate(0.31 * x, 0.195 * y, 0.075),
      0.04,
    ]),
  ],
};

const built = new Map<ShapeName, BufferGeometry>();

/** The geometry is shared, and stays for the life of the page. */
export function shapeGeometry(name: ShapeName): BufferGeometry {
  if (!built.has(name)) built.set(name, mergeGeometries(PARTS[name]().map(shade)));
  return built.get(name)!;
}

function shade([part, brightness]: Part): BufferGeometry {
  const geometry = part.index ? part.toNonIndexed() : part;
  const colours = new Float32Array(3 * geometry.getAttribute("position").count).fill(brightness);
  return geometry.setAttribute("color", new BufferAttribute(colours, 3));
}

function upright(radius: number, height: number, sides: number): BufferGeometry {
  return new CylinderGeometry(radius, radius, height, sides).rotateX(QUARTER_TURN);
}

type Level = readonly [back: number, front: number, width: number, z: number];

/** A box whose top is another rectangle than its bottom. */
function tapered(bottom: Level, top: Level): BufferGeometry {
  const geometry = new BoxGeometry();
  const corners = geometry.getAttribute("position");
  for (let corner = 0; corner < corners.count; corner++) {
    const [back, front, width, z] = corners.getZ(corner) > 0 ? top : bottom;
    corners.setXYZ(corner, corners.getX(corner) > 0 ? front : back, width * corners.getY(corner), z);
  }
  geometry.computeVertexNormals();
  return geometry;
}
