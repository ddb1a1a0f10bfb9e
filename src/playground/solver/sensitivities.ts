// One result's derivatives by a parameter. It is loaded on first use.
import { InputError, type Result } from "../../index.ts";
import { Differentiator, loadReaders, readerOf } from "../../tooling/index.ts";
import { stepping } from "./backends.ts";
import { inputOf, problemOf } from "./problems.ts";
import type { BackendChoice, ProblemSource } from "./protocol.ts";

export interface Sensitivities {
  /** The parameters that one may ask for, and the one that these are by. */
  readonly choices: readonly string[];
  readonly by?: string;
  /** For each of its entries, the objective's derivative and then each variable's. */
  readonly columns: Readonly<Record<string, Float64Array>>;
  /** Why there are none, or why they are in doubt. */
  readonly remark?: string;
}

export async function sensitivities(
  input: { source: ProblemSource; backend: BackendChoice; result: Result; by?: string },
  signal?: AbortSignal,
): Promise<Sensitivities> {
  const { source, result } = input;
  const { problem: plain } = await problemOf(source);
  const given = inputOf(source);
  const choices = readerOf(given, await loadReaders(given)).declared();
  const slid = plain.model.parameters.find(
    ({ range, shapesModel }) => range && !range.integer && !shapesModel,
  );
  const by = [input.by, slid?.name, choices.at(-1)].find((name) => choices.includes(name!));
  if (!by) return { choices, columns: {}, remark: "This model has no parameter to differentiate by." };
  try {
    const { problem } = await problemOf({ ...source, sensitivity: by });
    const [found] = await stepping(input.backend, (backend) =>
      new Differentiator(problem).differentiate([{ ...result, warnings: [] }], backend, signal),
    );
    const table = found?.sensitivities;
    if (!table) return { choices, by, columns: {}, remark: "Only a solved instance has sensitivities." };
    const { parameters, outputs } = problem.sensitivity!;
    const width = 1 + outputs.length;
    const columns = parameters.map(({ name }, q) => [`∂/∂${name}`, table.slice(q * width, (q + 1) * width)]);
    return { choices, by, columns: Object.fromEntries(columns), remark: found.warnings[0] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { choices, by, columns: {}, remark: `${error.reason[0].toUpperCase()}${error.reason.slice(1)}.` };
  }
}
