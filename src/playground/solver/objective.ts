import type { ProblemSummary } from "./protocol.ts";

/** What the objective is called: one that is maximised is no cost. */
export function objectiveTitle({ objective }: ProblemSummary): "Cost" | "Objective" {
  return objective?.sense === "maximize" ? "Objective" : "Cost";
}
