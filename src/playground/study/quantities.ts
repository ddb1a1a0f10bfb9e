// What a study can plot: whatever has one number for each instance.
import { isSolved, type Result } from "../../index.ts";
import { objectiveTitle } from "../solver/objective.ts";
import type { Particular } from "../solver/particulars.ts";
import type { Run } from "../solver/run.ts";
import type { Study } from "../storage/work.ts";

/** A list offers so many of the variables, and of the duals. */
const MOST_LISTED = 2000;

export interface Quantity {
  /** As a link holds it. */
  readonly key: string;
  readonly name: string;
  readonly group: "Parameters" | "Results" | "Variables" | "Duals";
  /** NaN where a failed instance has none to speak of. */
  of(result: Result): number;
}

export function quantitiesOf(
  { problem, request }: Pick<Run, "problem" | "request">,
  particulars: readonly Particular[],
): Quantity[] {
  const one = (group: Quantity["group"], name: string, of: Quantity["of"], key = name): Quantity => ({
    key: `${group[0]}:${key}`,
    name,
    group,
    of,
  });
  const ifSolved = (of: Quantity["of"]) => (result: Result) => (isSolved(result.status) ? of(result) : NaN);
  return [
    ...particulars.flatMap(({ name, values }) =>
      values instanceof Float64Array ? [one("Parameters", name, ({ instance }) => values[instance])] : [],
    ),
    one("Results", "instance", ({ instance }) => instance),
    one(
      "Results",
      objectiveTitle(problem).toLowerCase(),
      ifSolved(({ objective }) => objective),
      "objective",
    ),
    one("Results", "iterations", ({ iterations }) => iterations),
    ...(request.source.starts
      ? [one("Results", "distinct optima", ({ starts }) => starts?.optima ?? NaN)]
      : []),
    ...problem.variables.slice(0, MOST_LISTED).map(({ name }, j) =>
      one(
        "Variables",
        name,
        ifSolved(({ variables }) => variables[j]),
      ),
    ),
    ...problem.constraints.slice(0, MOST_LISTED).map(({ name }, i) =>
      one(
        "Duals",
        `dual of ${name}`,
        ifSolved(({ duals }) => duals[i]),
        name,
      ),
    ),
  ];
}

export const CHANNELS = ["x", "y", "colour"] as const;
export type Channels = Readonly<Record<(typeof CHANNELS)[number], Quantity>>;

/** What was chosen, where it still exists. Else a sweep of two is a map of the objective, and anything else its curve. */
export function channelsOf(
  quantities: readonly Quantity[],
  study: Study | undefined,
  axes: number,
): Channels {
  const usual =
    axes === 2
      ? [quantities[0].key, quantities[1].key, "R:objective"]
      : [quantities[0].key, "R:objective", "R:iterations"];
  const find = (key?: string): Quantity | undefined => quantities.find((quantity) => quantity.key === key);
  const [x, y, colour] = CHANNELS.map((channel, i) => find(study?.[channel]) ?? find(usual[i])!);
  return { x, y, colour };
}
