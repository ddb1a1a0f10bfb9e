import {
  createNoise,
  dot,
  indicesAbove,
  lagrangian,
  largest,
  objectiveSize,
  sideOf,
  type Point,
} from "./point.ts";
import { clip } from "./subject.ts";
import { figure, functionOf, listOf } from "./words.ts";

/** A change of the objective, relative to its size, that is worth a warning. */
const NOTICEABLE = 5e-5;

/** Functions whose slopes are extreme at the answer, at the start and at a point off both. */
export function extremeCoefficients({ subject, solution, extremes }: Point): string | undefined {
  // Under the user's scaling, these are not the slopes that the solver sees.
  if (extremes.length === 0 || subject.scales) return undefined;
  const { model, tape, parameters } = subject;
  const noise = createNoise();
  const offAnswer = (x: number): number => x + noise() * Math.max(1, Math.abs(x));
  let suspects = extremes;
  let slopes: Float64Array;
  for (const move of [(_: number, j: number) => subject.start[j], offAnswer]) {
    tape.evaluate(
      solution.variables.map((x, j) => clip(subject, j, move(x, j))),
      parameters,
    );
    slopes = tape.sensitivities();
    suspects = suspects.filter(({ index, side }) => sideOf(slopes[index]) === side);
    if (suspects.length === 0) return undefined;
  }
  const blamed = suspects.map(({ index }) => index).filter((i) => slopes[i] > 0 && slopes[i] < Infinity);
  if (blamed.length === 0) return undefined;
  const named = listOf(blamed, (i) => `${functionOf(model, i).name} (about ${figure(slopes[i], 1)})`);
  return `The coefficients of ${named} are too extreme to trust this result. Rescale, so that slopes are near 1.`;
}

/** The stopping test is met in the scaled problem, though a step downhill still gains much. */
export function earlyStop(point: Point): string | undefined {
  const { subject, solution } = point;
  const x = solution.variables;
  const threshold = NOTICEABLE * objectiveSize(point);
  const reach = Math.max(1, largest(x));
  if (largest(point.residual) * reach * Math.sqrt(x.length) < threshold) return undefined;
  if (subject.equalities === subject.free) return undefined;

  const { gradient: downhill, x: probe } = subject.scratch;
  for (let j = 0; j < x.length; j++) {
    const slope = point.residual[j];
    const isInside = x[j] > subject.lower[j] && x[j] < subject.upper[j];
    downhill[j] = isInside && Number.isFinite(slope) ? -subject.sign * slope : 0;
  }
  const steepest = largest(downhill);
  const rate = dot(downhill, downhill);
  if (!((threshold / rate) * steepest <= reach)) return undefined;
  const here = lagrangian(point, x);
  let gain = 0;
  // A shorter step gains too little even on a straight slope. A gain far above that is another valley's.
  for (let step = threshold / rate; step * steepest <= reach; step *= 2) {
    for (let j = 0; j < x.length; j++) probe[j] = clip(subject, j, x[j] + step * downhill[j]);
    const there = lagrangian(point, probe);
    if (!(here - there > gain && here - there < 2 * step * rate)) break;
    gain = here - there;
  }
  if (gain <= threshold) return undefined;

  const { model } = subject;
  const scale = Math.abs(solution.objectiveScale);
  const cause =
    scale < 1 ? `the objective was scaled by ${figure(scale)} for its steep start` : "of its tolerances";
  const name = model.variables[indicesAbove(downhill, steepest / 2)[0]].name;
  return (
    `This may not be an optimum: the unscaled residual is still ${figure(steepest)} along ${name}, and ` +
    `${functionOf(model, model.constraints.length).name} can improve by about ${figure(gain, 2)} or more. ` +
    `The solver stopped because ${cause}. Start again from this point, rescale, or lower tol.`
  );
}
