// Which branches a printed row shows, counted as the solver counts its own.
import { BRANCHES, type Branch } from "../../model/solution.ts";
import type { TableRow } from "../../model/trace.ts";
import { tagsOf } from "./row.ts";

export function withBranches(rows: readonly TableRow[]): TableRow[] {
  const hasInfo = rows.some(({ info }) => info !== "");
  // The main run and restoration each have their own mode of μ, which is unknown before a log's first row.
  const wasMonotone: (boolean | undefined)[] = [rows[0]?.iteration === 0 ? false : undefined, undefined];
  return rows.map((row, i) => {
    const { iteration, restoration, step, trials } = row;
    const previous = rows[i - 1]?.iteration === iteration - 1 ? rows[i - 1] : undefined;
    const tags = tagsOf(row.info);
    // Restoration's first row has no step. It may follow an r row, where the main run failed again at once.
    const isNested =
      step === "R" && previous?.restoration !== false && (row.stepNorm > 0 || tags.includes("R"));
    const isEntry = step === "R" && !isNested;
    const isMonotone = tags.includes("F");
    const switches = !isEntry && wasMonotone[Number(restoration)] === !isMonotone;
    wasMonotone[Number(restoration)] = isMonotone;
    const endsWatchdog = hasInfo
      ? tags.includes("W") || tags.includes("w")
      : previous?.step === "w" && previous.mu === row.mu && (previous.restoration === restoration || isEntry);
    const isSoft = step === "s" || step === "S";
    const shows: Record<Branch, boolean> = {
      // Soft restoration keeps printing the trials of the line search that failed.
      backtracking: trials > 1 && !(isSoft && previous?.step === "s"),
      "second-order-correction": /[FHKN]/.test(step),
      watchdog: step === "w" || endsWatchdog,
      "tiny-step": /[tT]/.test(step) || (iteration > 0 && trials === 0 && step === ""),
      "soft-restoration": isSoft,
      restoration,
      "nested-restoration": isNested,
      "barrier-switch": switches,
      "inertia-correction": row.regularization > 0,
    };
    return { ...row, branches: BRANCHES.filter((branch) => shows[branch]) };
  });
}
