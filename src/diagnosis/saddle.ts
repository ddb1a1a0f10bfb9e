import {
  createNoise,
  dot,
  indicesAbove,
  lagrangian,
  largest,
  objectiveSize,
  sample,
  type Point,
} from "./point.ts";
import { clip, violation } from "./subject.ts";
import { TangentSpace, type Normal } from "./tangent.ts";
import { functionOf, listOf } from "./words.ts";

/** The test is left out where the active constraints could take more multiplications than this. */
const MOST_WORK = 3e8;
const MOST_STEPS = 60;
/** A bound nearer than this, relative to the value, counts as active. */
const ACTIVE = 1e-4;

/** Its result lasts until its next call. */
type Operator = (vector: Float64Array) => Float64Array;

/**
 * Looks for a direction that keeps the active constraints and along which the Lagrangian curves down: the
 * second-order condition that IPOPT does not test.
 */
export function likelySaddle(point: Point): string | undefined {
  const { subject, solution } = point;
  const x = solution.variables;
  const project = tangentProjection(point);
  if (!project) return undefined;
  const image = new Float64Array(x.length);
  const reach = 1e-6 * Math.max(1, largest(x));
  const curve: Operator = (direction) => {
    const step = reach / largest(direction);
    const slopesAt = (t: number): Float64Array =>
      sample(subject, solution, along(x, t, direction, subject.scratch.x)).residual;
    image.set(slopesAt(step));
    const behind = slopesAt(-step);
    for (let j = 0; j < image.length; j++) image[j] = (subject.sign * (image[j] - behind[j])) / (2 * step);
    return project(image);
  };
  const noise = createNoise();
  const direction = negativeCurvature(curve, project(x.map(noise)));
  if (!direction || !descends(point, direction)) return undefined;
  return describeSaddle(
    point,
    curve(direction).map((change, j) => Math.min(0, change * direction[j])),
  );
}

/** Newton's method also halts where the objective only levels off, as x³ at 0: going on is then downhill. */
export function likelyInflection(point: Point): string | undefined {
  const { subject, solution, violations } = point;
  const x = solution.variables;
  const { scratch, sentinels } = subject;
  const isWorse = (i: number, value: number): boolean => !(violation(subject, i, value) <= violations[i]);
  const onward = along(x, -1, subject.start, scratch.gradient);
  const unit = Math.max(1, largest(x)) / largest(onward);
  let gain = 0;
  for (const step of [0.003, 0.01, 0.03, 0.1]) {
    const probe = along(x, step * unit, onward, scratch.x);
    for (let j = 0; j < probe.length; j++) probe[j] = clip(subject, j, probe[j]);
    const watched = sentinels.evaluate(probe, subject.parameters);
    if (sentinels.rows.some((i, k) => isWorse(i, watched[k]))) return undefined;
    const values = subject.tape.evaluate(probe, subject.parameters, undefined, scratch.values);
    const next = subject.sign * (point.objective - values[violations.length]);
    if (!(next > gain) || violations.some((_, i) => isWorse(i, values[i]))) return undefined;
    gain = next;
  }
  if (gain < 1e-4 * objectiveSize(point)) return undefined;
  return describeSaddle(point, onward);
}

/** `shares` says how much each variable has to do with it. */
function describeSaddle({ subject }: Point, shares: Float64Array): string {
  const { model } = subject;
  const names = listOf(indicesAbove(shares, 0.1 * largest(shares)), (j) => model.variables[j].name);
  return (
    `This may be a saddle point, not a ${subject.sign > 0 ? "minimum" : "maximum"}: ` +
    `${functionOf(model, model.constraints.length).name} improves along ${names}. ` +
    "Try another start, off any symmetry of the model."
  );
}

function along(
  x: Float64Array,
  step: number,
  direction: Float64Array,
  into: Float64Array = new Float64Array(x.length),
): Float64Array {
  for (let j = 0; j < into.length; j++) into[j] = x[j] + step * direction[j];
  return into;
}

/** Projects a vector, in place, on the directions that leave active bounds and constraints as they are. */
function tangentProjection({ subject, solution, rows }: Point): Operator | undefined {
  const { tape } = subject;
  const x = solution.variables;
  const isActive = (value: number, lower: number, upper: number): boolean =>
    Math.min(value - lower, upper - value) <= ACTIVE * Math.max(1, Math.abs(value));
  const held = [...x.keys()].filter((j) => isActive(x[j], subject.lower[j], subject.upper[j]));
  const active = [...rows.keys()].filter((i) => isActive(rows[i], subject.rowLower[i], subject.rowUpper[i]));
  if (active.length * (active.length * x.length + tape.length) > MOST_WORK) return undefined;

  const isHeld = new Set(held);
  const normals: Normal[] = [];
  const vanishes: boolean[] = [];
  tape.evaluate(x, subject.parameters);
  for (const gradient of tape.sparseGradients(active)) {
    const size = gradient.values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
    const indices = gradient.indices.filter((j) => !isHeld.has(j));
    const values = gradient.values.filter((_, k) => !isHeld.has(gradient.indices[k]));
    const isDefined = values.every(Number.isFinite);
    normals.push({ indices: isDefined ? indices : [], values, negligible: 1e-8 * size });
    vanishes.push(size <= 1e-8);
  }
  const tangents = new TangentSpace(normals, x.length);
  // Where gradients vanish and depend on each other, they do not tell which directions are feasible.
  if (tangents.dependent.some((i) => vanishes[i]) || held.length + tangents.rank >= x.length)
    return undefined;
  return (vector) => {
    for (const j of held) vector[j] = 0;
    tangents.project(vector);
    return vector;
  };
}

/** Conjugate gradients reach the solution only if the operator is positive, and else meet such a direction. */
function negativeCurvature(curve: Operator, start: Float64Array): Float64Array | undefined {
  const [residual, direction] = [start.slice(), start.slice()];
  const image = new Float64Array(start.length);
  let size = dot(start, start);
  const solved = 1e-16 * size;
  for (let step = 0; step < MOST_STEPS && size > solved; step++) {
    // The shift keeps a flat direction from passing for a curved one.
    along(curve(direction), 1e-7, direction, image);
    const curvature = dot(direction, image);
    if (!(curvature > 0)) return curvature < 0 ? direction : undefined;
    along(residual, -size / curvature, image, residual);
    const next = dot(residual, residual);
    along(residual, next / size, direction, direction);
    size = next;
  }
  return undefined;
}

/** Whether the Lagrangian falls noticeably on both sides, and keeps falling from the shortest step on. */
function descends(point: Point, direction: Float64Array): boolean {
  const { subject, solution } = point;
  const x = solution.variables;
  const here = lagrangian(point, x);
  const unit = Math.max(1, largest(x)) / largest(direction);
  const size = objectiveSize(point);
  for (let step = 1e-4; step < 1; step *= 2) {
    const sides = [step, -step].map((t) =>
      along(x, t * unit, direction).map((value, j) => clip(subject, j, value)),
    );
    const gain = here - (lagrangian(point, sides[0]) + lagrangian(point, sides[1])) / 2;
    if (gain > 1e-5 * size) return true;
    if (!(gain > -1e-12 * size)) return false;
  }
  return false;
}
