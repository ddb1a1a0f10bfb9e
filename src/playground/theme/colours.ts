import type { Branch, Status } from "../../index.ts";
import type { Activity } from "../../tooling/index.ts";

export type Theme = "light" | "dark";

/** Paul Tol's "muted" scheme, whose nine colours stay apart under colour blindness. The same in both themes. */
export const BRANCH_COLOURS: Readonly<Record<Branch, string>> = {
  backtracking: "#ddcc77",
  "second-order-correction": "#44aa99",
  watchdog: "#117733",
  "tiny-step": "#999933",
  "soft-restoration": "#aa4499",
  restoration: "#cc6677",
  "nested-restoration": "#882255",
  "barrier-switch": "#332288",
  "inertia-correction": "#88ccee",
};

/** What is no branch is grey, and keeps its distance from the theme's background. */
const ACTIVITY_COLOURS: Readonly<Record<Theme, Readonly<Record<Activity, string>>>> = {
  light: { idle: "#ffffff", refill: "#1c2330", newton: "#c3cad5", ...BRANCH_COLOURS },
  dark: { idle: "#161b23", refill: "#f2f4f8", newton: "#525d6e", ...BRANCH_COLOURS },
};

export function activityColours(theme: Theme): Readonly<Record<Activity, string>> {
  return ACTIVITY_COLOURS[theme];
}

export const ACTIVITY_LABELS: Readonly<Record<Activity, string>> = {
  idle: "Idle",
  refill: "Refill",
  newton: "Newton step",
  backtracking: "Backtracking",
  "second-order-correction": "Second order correction",
  watchdog: "Watchdog",
  "tiny-step": "Tiny step",
  "soft-restoration": "Soft restoration",
  restoration: "Restoration",
  "nested-restoration": "Nested restoration",
  "barrier-switch": "Barrier switch",
  "inertia-correction": "Inertia correction",
};

/** Blue for a solved instance, warm for one that is not. */
export const STATUS_COLOURS: Readonly<Record<Status, string>> = {
  optimal: "#3b7dd8",
  acceptable: "#8db8ee",
  infeasible: "#d55e00",
  diverging: "#b04a9c",
  "iteration-limit": "#e69f00",
  "restoration-failed": "#a8322d",
  "tiny-step": "#999933",
  "step-failed": "#9c6b3c",
  "evaluation-error": "#ee8fa8",
  "invalid-model": "#808894",
};
