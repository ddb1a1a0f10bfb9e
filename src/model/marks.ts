/** The letter after the step size in IPOPT's table. A row that has had no step has the first. */
export const STEP_LETTERS = {
  none: "",
  objective: "f",
  violation: "h",
  watchdog: "w",
  soft: "s",
  "soft-ended": "S",
  tiny: "T",
  restoration: "R",
} as const;

/** The notes of IPOPT's info string, in the order in which it prints them. */
export const INFO_NOTES = {
  "monotone-mode": "F",
  "hessian-regular": "Nh ",
  "jacobian-regular": "Nj ",
  "hessian-degenerate": "Dh ",
  "jacobian-degenerate": "Dj ",
  "always-delta-c": "l",
  "other-pivots": "q",
  "seems-singular": "s",
  "delta-c": "L",
  "too-few-negative": "a",
  "rough-solution": "S",
  "delta-x-too-large": "dx",
  "watchdog-failed": "w",
  "watchdog-succeeded": "W",
  "filter-reset": "F+",
  unchecked: "MaxS",
  nested: "R",
  "least-squares": "y",
  square: "s",
  "multipliers-clipped": "z",
  acceptable: "A",
  "tolerance-tightened": "!",
} as const;
