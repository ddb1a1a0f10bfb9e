// What result files hold after their first columns: bound multipliers, the tally of starts, and sensitivities.
import type { Problem } from "../library/types.ts";
import { isConstant } from "../model/expression.ts";
import type { Row } from "./sheet.ts";

/** Numbers that each instance has. One that lacks them has NaN. */
export interface Extra {
  /** Of the array, and of the field in JSON. */
  readonly name: string;
  readonly shape: readonly number[];
  /** Of each axis, where the array needs them. */
  readonly lists?: Readonly<Record<string, readonly string[]>>;
  /** What CSV and JSON hold of them. `path` leads from the field to the number. */
  readonly cells: readonly {
    readonly place: number;
    readonly column: string;
    readonly path: readonly string[];
  }[];
  of(row: Row): ArrayLike<number> | undefined;
}

export const MULTIPLIER_ARRAYS = ["lower_multipliers", "upper_multipliers"] as const;
const TALLIES = ["tried", "solved", "optima", "best"] as const;

/** Text leaves out the bounds that a variable never has. */
export function multipliersOf({ model }: Problem, names: readonly string[]): Extra[] {
  return (["lower", "upper"] as const).map((side, i) => ({
    name: MULTIPLIER_ARRAYS[i],
    shape: [names.length],
    cells: names.flatMap((name, place) =>
      isConstant(model.variables[place][side], i === 0 ? -Infinity : Infinity)
        ? []
        : [{ place, column: `${name}.${side}_multiplier`, path: [name] }],
    ),
    of: (row) => (i === 0 ? row.lowerMultipliers : row.upperMultipliers),
  }));
}

export function studiesOf({ batch, sensitivity }: Problem): Extra[] {
  const extras: Extra[] = [];
  if (batch.starts) {
    extras.push({
      name: "starts",
      shape: [TALLIES.length],
      lists: { starts_names: TALLIES },
      cells: TALLIES.map((name, place) => ({ place, column: `starts.${name}`, path: [name] })),
      of: ({ starts }) => starts && TALLIES.map((name) => starts[name]),
    });
  }
  if (sensitivity) {
    const parameters = sensitivity.parameters.map(({ name }) => name);
    // Of two equal names ours stays.
    const outputs = [
      "objective",
      ...sensitivity.outputs.map(({ name }) => (name === "objective" ? "objective.1" : name)),
    ];
    extras.push({
      name: "sensitivities",
      shape: [parameters.length, outputs.length],
      lists: { sensitivity_parameter_names: parameters, sensitivity_output_names: outputs },
      cells: parameters.flatMap((by, q) =>
        outputs.map((of, k) => ({
          place: q * outputs.length + k,
          column: `d ${of}/d ${by}`,
          path: [by, of],
        })),
      ),
      of: (row) => row.sensitivities,
    });
  }
  return extras;
}

export function sizeOf({ shape }: Pick<Extra, "shape">): number {
  return shape.reduce((product, length) => product * length, 1);
}
