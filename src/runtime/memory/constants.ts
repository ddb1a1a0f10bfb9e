import { CODES, CONSTANT_FIELDS } from "../../generated/layout.ts";
import type { Job } from "../backend.ts";
import { OPTION_SPECS } from "../../model/option-table.ts";
import { optionValue } from "../../model/options.ts";
import type { Precision } from "./precision.ts";

export type RunSettings = Pick<Job, "options" | "batching" | "watch"> & { readonly traced?: boolean };

const SERIES_TERMS = 20;
const FIELD_CELLS = Object.keys(CONSTANT_FIELDS).length;

/** Where the tables of shaders/real/elementary.wgsl lie among the constants. */
export const CONSTANT_ARRAYS = {
  inverseFactorial: FIELD_CELLS,
  inverseOdd: FIELD_CELLS + SERIES_TERMS,
} as const;

/** The cells of the `constant` space: options, settings and series. Changing them compiles nothing. */
export function encodeConstants(
  { options, batching, watch, traced }: RunSettings,
  precision: Precision,
): ArrayBuffer {
  const given = new Map<string, number>([
    ["settings.solveLevelBatching", Number(batching === "solve")],
    ["settings.watched", Number(watch === true)],
    ["settings.traced", Number(traced === true)],
    ["settings.muMinIsSet", Number("mu_min" in options)],
    ["settings.muMaxIsSet", Number("mu_max" in options)],
    ["settings.refinementIsSet", Number("min_refinement_steps" in options)],
    ["settings.barrierGrowthLimit", 10 ** Number(optionValue(options, "obj_max_inc"))],
  ]);
  for (const [name, spec] of OPTION_SPECS) {
    const value = optionValue(options, name, precision.epsilon);
    given.set(
      `options.${name}`,
      spec.type === "choice" ? spec.choices.indexOf(String(value)) : Number(value),
    );
  }

  const reals = new Float64Array(FIELD_CELLS + 2 * SERIES_TERMS);
  for (let k = 0, factorial = 1; k < SERIES_TERMS; factorial *= ++k) {
    reals[CONSTANT_ARRAYS.inverseFactorial + k] = 1 / factorial;
    reals[CONSTANT_ARRAYS.inverseOdd + k] = 1 / (2 * k + 1);
  }
  const fields = Object.entries(CONSTANT_FIELDS);
  for (const [path, { cell }] of fields)
    reals[cell] = Math.max(-CODES.HUGE, Math.min(given.get(path)!, CODES.HUGE));
  const cells = precision.encode(reals);
  const words = new Uint32Array(cells);
  for (const [path, { cell, type }] of fields) if (type !== "real") words[2 * cell] = given.get(path)!;
  return cells;
}
