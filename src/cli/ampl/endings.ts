import type { Result, Status } from "../../index.ts";

type TimeLimit = NonNullable<Result["timeLimit"]>;

/** How a solve ended, as the programs that call IPOPT expect to be told. They search for these very words. */
export interface Ending {
  /** AMPL's `solve_result_num`: 0 solved, 200 infeasible, 300 unbounded, 400 limit, 500 failure. */
  readonly code: number;
  /** In the .sol file. */
  readonly message: string;
  /** In the log, after "EXIT: ". */
  readonly exit: string;
}

function ending(code: number, message: string, exit: string = message): Ending {
  return { code, message, exit };
}

const ENDINGS: Readonly<Record<Status | TimeLimit, Ending>> = {
  optimal: ending(0, "Optimal Solution Found", "Optimal Solution Found."),
  acceptable: ending(1, "Solved To Acceptable Level."),
  infeasible: ending(
    200,
    "Converged to a locally infeasible point. Problem may be infeasible.",
    "Converged to a point of local infeasibility. Problem may be infeasible.",
  ),
  diverging: ending(300, "Iterates diverging; problem might be unbounded."),
  "iteration-limit": ending(400, "Maximum Number of Iterations Exceeded."),
  max_cpu_time: ending(401, "Maximum CPU Time Exceeded.", "Maximum CPU time exceeded."),
  max_wall_time: ending(402, "Maximum Wallclock Time Exceeded.", "Maximum wallclock time exceeded."),
  "tiny-step": ending(500, "Search Direction becomes Too Small.", "Search Direction is becoming Too Small."),
  "restoration-failed": ending(501, "Restoration Phase Failed.", "Restoration Failed!"),
  "step-failed": ending(502, "Error in step computation.", "Error in step computation!"),
  "evaluation-error": ending(550, "Invalid number in NLP function or derivative detected."),
  "invalid-model": ending(551, "The problem cannot be started."),
};

const TOO_FEW = ending(551, "NLP has too few degrees of freedom.", "Problem has too few degrees of freedom.");

export function endingOf({ status, message, timeLimit }: Result): Ending {
  if (status === "invalid-model" && message.includes("too few degrees of freedom")) return TOO_FEW;
  return ENDINGS[timeLimit ?? status];
}

/** What the result's own message and warnings add to IPOPT's words. */
export function remarksOn({ message, warnings }: Result): string[] {
  const news = message.replace(/^Optimal solution found\. ?/, "");
  return [...(news ? [news] : []), ...warnings.map((warning) => `Warning: ${warning}`)];
}
