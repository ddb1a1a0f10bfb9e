import type { TableRow } from "../../index.ts";
import { scientific } from "../../tooling/index.ts";

export interface Column {
  readonly heading: string;
  readonly meaning: string;
  readonly text: (record: TableRow) => string;
}

function logarithm(value: number): string {
  return value > 0 ? Math.log10(value).toFixed(1) : "-";
}

export const COLUMNS: readonly Column[] = [
  {
    heading: "iter",
    meaning: "The iteration's number. An r marks the restoration phase, which seeks only feasibility.",
    text: ({ iteration, restoration }) => `${iteration}${restoration ? "r" : "\u00a0"}`,
  },
  {
    heading: "objective",
    meaning: "The model's objective at this iterate, unscaled and without the barrier.",
    text: ({ objective }) => scientific(objective, 7),
  },
  {
    heading: "inf_pr",
    meaning: "Primal infeasibility: the largest violation of a constraint. It must go to zero.",
    text: ({ primalInfeasibility }) => scientific(primalInfeasibility),
  },
  {
    heading: "inf_du",
    meaning:
      "Dual infeasibility: the largest entry of the Lagrangian's gradient, scaled. It must go to zero.",
    text: ({ dualInfeasibility }) => scientific(dualInfeasibility),
  },
  {
    heading: "lg(mu)",
    meaning:
      "The barrier parameter μ as a power of ten. As it falls, the iterates may come closer to the bounds.",
    text: ({ mu }) => logarithm(mu),
  },
  {
    heading: "||d||",
    meaning: "The largest entry of the full Newton step in the variables and slacks.",
    text: ({ stepNorm }) => scientific(stepNorm),
  },
  {
    heading: "lg(rg)",
    meaning: "What inertia correction added to the Hessian's diagonal, as a power of ten. A dash: nothing.",
    text: ({ regularization }) => logarithm(regularization),
  },
  {
    heading: "alpha_du",
    meaning: "The share of their step that the bound multipliers took.",
    text: ({ alphaDual }) => scientific(alphaDual),
  },
  {
    heading: "alpha_pr",
    meaning:
      "The share of the step that the variables took, and why it was accepted. f: the objective fell enough. " +
      "h: the filter accepted it. F, H: the same after a second order correction. w: on the watchdog's trust. " +
      "t, T: a tiny step. s, S: soft restoration. R: restoration begins.",
    text: ({ alphaPrimal, step }) => `${scientific(alphaPrimal)}${step.trim() || "\u00a0"}`,
  },
  {
    heading: "ls",
    meaning: "The number of step sizes that the line search tried. More than 1 is backtracking.",
    text: ({ trials }) => `${trials}`,
  },
];
