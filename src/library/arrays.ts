// Batches that are given as numbers: a parameter's value for each instance, sweeps, and starts.
import type { Model } from "../model/model.ts";
import type { Options } from "../model/options.ts";
import { InputError } from "../model/source.ts";
import { counted, formatCount } from "../model/words.ts";
import type { Instance } from "../runtime/backend.ts";
import type { Arrays, Axis, Batch, Start, Starts } from "./types.ts";

export const MOST_INSTANCES = 10_000_000;

/** What IPOPT needs to stay near a solution that it is given, where it would otherwise push it inside the bounds. */
export const WARM_OPTIONS: Options = {
  warm_start_init_point: "yes",
  mu_init: 1e-6,
  warm_start_bound_push: 1e-9,
  warm_start_bound_frac: 1e-9,
  warm_start_slack_bound_push: 1e-9,
  warm_start_slack_bound_frac: 1e-9,
  warm_start_mult_bound_push: 1e-9,
};

export function axisValue({ from, to, count }: Axis, position: number): number {
  if (position === 0 || position === count - 1) return position === 0 ? from : to;
  // Without the rounding that would turn 0.3 into 0.30000000000000004.
  return Number((from + ((to - from) * position) / (count - 1)).toPrecision(15));
}

export function pointsOf(sweep: readonly Axis[]): number {
  return sweep.reduce((product, { count }) => product * count, 1);
}

/** The points of the grid, each `samples` times, with the last axis changing fastest. */
export function gridOf(sweep: readonly Axis[], samples: number): Arrays {
  for (const [i, { name, from, to, count }] of sweep.entries()) {
    if (![from, to].every(Number.isFinite) || !Number.isInteger(count) || count < 1)
      throw new InputError(
        `the sweep of ${name} needs two numbers and a whole count of at least 1, not ${from}:${to}:${count}`,
      );
    if (count === 1 && from !== to)
      throw new InputError(`the sweep of ${name} needs a count of at least 2 to reach both its ends`);
    if (sweep.findIndex((axis) => axis.name === name) < i) throw new InputError(`${name} is swept twice`);
  }
  const size = pointsOf(sweep) * samples;
  if (size > MOST_INSTANCES)
    throw new InputError(
      `the sweep has ${formatCount(size)} points, more than the limit of ${formatCount(MOST_INSTANCES)}`,
    );
  let stride = size;
  return Object.fromEntries(
    sweep.map((axis) => {
      const values = Float64Array.from({ length: axis.count }, (_, position) => axisValue(axis, position));
      const each = (stride /= axis.count);
      return [axis.name, new Float64Array(size).map((_, i) => values[Math.floor(i / each) % axis.count])];
    }),
  );
}

/** The one length of the arrays, if there are any. */
export function lengthOf(arrays: Arrays): number | undefined {
  const entries = Object.entries(arrays);
  for (const [name, values] of entries) {
    if (typeof values !== "object" || typeof values?.[0] !== "number")
      throw new InputError(`${name} must be an array with a number for each instance`);
    if (values.length !== entries[0][1].length)
      throw new InputError(
        `${name} has ${counted(values.length, "value")}, but ${entries[0][0]} has ${entries[0][1].length}`,
      );
  }
  return entries[0]?.[1].length;
}

/** A name without the quotes and spaces that its subscripts may be written with. */
export function plain(name: string): string {
  return name.replace(/['"]| (?=[,\]])|(?<=[,[]) /g, "");
}

/** By index into the model's parameters. */
export function columnsOf(model: Model, arrays: Arrays): Map<number, Float64Array> {
  lengthOf(arrays);
  const indices = new Map(model.parameters.map(({ name }, index) => [plain(name), index]));
  return new Map(
    Object.entries(arrays).map(([name, given]) => {
      const index = indices.get(plain(name));
      const { source, shapesModel, value, span } = model.parameters[index!] ?? {};
      if (source !== "value")
        throw new InputError(
          `${name} is no parameter that can differ between instances; give compile an array for it`,
        );
      const values = Float64Array.from(given);
      if (shapesModel && values.some((each) => each !== value))
        throw new InputError(`${name} shapes the model, so it cannot differ between instances`, span);
      return [index!, values];
    }),
  );
}

const PARTS = ["variables", "duals", "lowerMultipliers", "upperMultipliers"] as const;

function widthOf(model: Model, part: (typeof PARTS)[number]): number {
  return (part === "duals" ? model.constraints : model.variables).length;
}

export function isListOfStarts(starts: Starts): starts is Exclude<Starts, Start> {
  return Array.isArray(starts);
}

/** Each instance's start, if it has one: a row that holds a NaN is none. Throws if the sizes are not the batch's. */
export function startsOf(model: Model, starts: Starts, count: number): NonNullable<Batch["startOf"]> {
  const demand = (
    part: (typeof PARTS)[number],
    values: ArrayLike<number> | undefined,
    rows: number,
    whose: string,
  ): void => {
    const width = widthOf(model, part);
    if (values === undefined ? part !== "variables" : values.length === rows * width) return;
    throw new InputError(
      `${whose} ${part} must be ${rows > 1 ? `${formatCount(rows)} rows of ` : ""}${counted(width, "number")}, not ${values?.length ?? "missing"}`,
    );
  };
  const usable = (
    rowOf: (part: (typeof PARTS)[number]) => ArrayLike<number> | undefined,
  ): Instance["start"] => {
    const start: Partial<Record<(typeof PARTS)[number], Float64Array>> = {};
    for (const part of PARTS) {
      const row = rowOf(part);
      if (!row) continue;
      const values = (start[part] = new Float64Array(row));
      for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return undefined;
    }
    return start.variables && (start as Instance["start"]);
  };
  if (isListOfStarts(starts)) {
    const byInstance = new Map(starts.map((start, position) => [start.instance ?? position, start]));
    for (const [instance, start] of byInstance)
      for (const part of PARTS) demand(part, start[part], 1, `instance ${instance}'s first`);
    return (instance) => usable((part) => byInstance.get(instance)?.[part]);
  }
  for (const part of PARTS) demand(part, starts[part], count, "the first");
  const given = new Map(PARTS.map((part) => [part, starts[part] && new Float64Array(starts[part])]));
  return (instance) =>
    usable((part) =>
      given.get(part)?.subarray(instance * widthOf(model, part), (instance + 1) * widthOf(model, part)),
    );
}

export function hasMultipliers(starts: Starts): boolean {
  return (isListOfStarts(starts) ? starts : [starts]).some(
    (start) => start.duals ?? start.lowerMultipliers ?? start.upperMultipliers,
  );
}
