import { InputError, type Problem } from "../../index.ts";
import { counted, formatCount, optionValue } from "../../tooling/index.ts";
import type { RunRequest } from "./protocol.ts";

/** The page holds every result, so these bound a batch. The command line streams. */
export const MOST_PAGE_INSTANCES = 200_000;
export const MOST_RESULT_BYTES = 1.5e9;

/** In multiply-adds for one iteration of every instance: about twice the gallery's heaviest batch. */
const LIGHT_WORK = 1e9;
/** What a row of the KKT matrix costs outside the factorisation, and what an instance costs at the least. */
const WORK_A_ROW = 50;
const WORK_AN_INSTANCE = 50_000;
const LIGHT_SLOTS = 4096;

export class HeavyError extends Error {
  override readonly name = "HeavyError";
}

/** Refuses a batch that the page cannot hold, or a heavy one that the user has not asked for. */
export function checkWeight(problem: Problem, request: RunRequest): void {
  const count = Math.min(problem.instances.count, request.limit ?? Infinity);
  const [variables, constraints] = [problem.model.variables.length, problem.model.constraints.length];
  const most = Math.min(MOST_PAGE_INSTANCES, MOST_RESULT_BYTES / (8 * (3 * variables + 2 * constraints)));
  if (problem.instances.count > most) {
    throw new InputError(
      `the page can hold ${formatCount(Math.floor(most))} results of this model, not ` +
        `${formatCount(problem.instances.count)}; "webipm solve --out" writes any number to disk`,
    );
  }
  if (!request.onlyIfLight) return;

  const iteration =
    problem.compiled.kkt.multiplyAdds + WORK_A_ROW * (variables + constraints) + WORK_AN_INSTANCE;
  const patience = Number(optionValue(problem.options, "max_iter")) / Number(optionValue({}, "max_iter"));
  const solves = count * (problem.batch.starts ?? 1);
  if (solves * iteration * Math.max(1, patience) <= LIGHT_WORK && (request.slots ?? 0) <= LIGHT_SLOTS) return;
  throw new HeavyError(
    `This is a heavy batch: ${counted(count, "instance")} of ${counted(variables, "variable")} and ` +
      `${counted(constraints, "constraint")}.`,
  );
}
