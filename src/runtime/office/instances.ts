// Instances on their way to a worker, in one array: a message takes its time over each object.
import type { Instance, VoidInstance } from "../backend.ts";
import type { BackSolveInstance } from "../memory/back-solves.ts";
import type { TripInstance } from "../sensitivity/trip.ts";

/** For each instance: its number and whether it is void, then each of its parts after its length, which is −1 if it is absent. */
export type PackedInstances = Float64Array<ArrayBuffer>;

/** An instance with its own start, even if it is void. */
export type Given = Instance & Partial<BackSolveInstance & TripInstance> & { readonly isVoid: boolean };

function partsOf(
  instance: Instance & Partial<BackSolveInstance & TripInstance & VoidInstance>,
): (ArrayLike<number> | undefined)[] {
  const { parameters, sides, demands, scales, resumed } = instance;
  const start = "ownStart" in instance ? instance.ownStart : instance.start;
  return [
    parameters,
    start?.variables,
    start?.duals,
    start?.lowerMultipliers,
    start?.upperMultipliers,
    sides,
    demands,
    scales,
    resumed,
  ];
}

export function packInstances(instances: readonly Instance[]): PackedInstances {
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

export function unpackInstances(cells: PackedInstances): Given[] {
  const instances: Given[] = [];
  let at = 0;
  const part = (): Float64Array | undefined => {
    const length = cells[at++];
    return length < 0 ? undefined : cells.subarray(at, (at += length));
  };
  while (at < cells.length) {
    const [number, isVoid] = [cells[at++], cells[at++] === 1];
    const [parameters, variables] = [part()!, part()];
    const rest = { duals: part(), lowerMultipliers: part(), upperMultipliers: part() };
    const [sides, demands, scales, resumed] = [part(), part(), part(), part()];
    const start = variables && { variables, ...rest };
    instances.push({
      number,
      parameters,
      start,
      sides: sides && new Int8Array(sides),
      demands,
      scales,
      resumed,
      isVoid,
    });
  }
  return instances;
}
