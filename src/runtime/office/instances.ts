// Instances on their way to a worker, in one array: a message takes its time over each object.
import type { Instance, VoidInstance } from "../backend.ts";
import type { BackSolveInstance } from "../memory/back-solves.ts";
import type { TripInstance } from "../sensitivity/trip.ts";

/**
 * For each instance: its number and whether it is void, then each of its parts after its length, which is −1 if it
 * is absent. A desk in the calling thread is given the instances themselves.
 */
export type SentInstances = Float64Array<ArrayBuffer> | readonly Instance[];

type AnyInstance = Instance & Partial<BackSolveInstance & TripInstance & VoidInstance>;

function partsOf({
  parameters,
  start,
  ownStart,
  sides,
  demands,
  scales,
  resumed,
}: AnyInstance): (ArrayLike<number> | undefined)[] {
  return [
    parameters,
    start?.variables,
    start?.duals,
    start?.lowerMultipliers,
    start?.upperMultipliers,
    ownStart?.variables,
    sides,
    demands,
    scales,
    resumed,
  ];
}

export function packInstances(instances: readonly Instance[]): Float64Array<ArrayBuffer> {
  const all = instances.map(partsOf);
  let size = 0;
  for (const parts of all) size += parts.reduce((total, part) => total + 1 + (part?.length ?? 0), 2);
  const cells = new Float64Array(size);
  let at = 0;
  instances.forEach((instance, i) => {
    cells[at++] = instance.number;
    cells[at++] = Number("ownStart" in instance);
    for (const part of all[i]) {
      cells[at++] = part?.length ?? -1;
      if (part) cells.set(part, at);
      at += part?.length ?? 0;
    }
  });
  return cells;
}

export function unpackInstances(cells: SentInstances): readonly Instance[] {
  if (!(cells instanceof Float64Array)) return cells;
  const instances: AnyInstance[] = [];
  let at = 0;
  const part = (): Float64Array | undefined => {
    const length = cells[at++];
    return length < 0 ? undefined : cells.subarray(at, (at += length));
  };
  while (at < cells.length) {
    const [number, isVoid, parameters] = [cells[at++], cells[at++] === 1, part()!];
    const [variables, duals, lowerMultipliers, upperMultipliers] = [part(), part(), part(), part()];
    const [own, sides, demands, scales, resumed] = [part(), part(), part(), part(), part()];
    const start = variables && { variables, duals, lowerMultipliers, upperMultipliers };
    const instance = {
      number,
      parameters,
      start,
      sides: sides && new Int8Array(sides),
      demands,
      scales,
      resumed,
    };
    instances.push(isVoid ? { ...instance, ownStart: own && { variables: own } } : instance);
  }
  return instances;
}
