// Lesson 13: one solve after another.
import type { Lesson } from "../lesson.ts";

export const WARM_START: Lesson = {
  name: "warm-start",
  title: "Warm starts",
  question: "What can a solve keep from the one before?",
  marks: [],
  text: String.raw`
    A controller solves nearly the same problem at every step. So the last plan, *shifted* by one stage, is
    nearly the next answer.

    Starting there saves less than you would hope. IPOPT follows the [central path](#lesson=barrier), on which
    the gap $s_i$ to each bound and its multiplier $z_i$ satisfy

    $$s_i \, z_i = \mu$$

    It begins at $\mu = 0.1$, pushes the start away from its bounds, and guesses the multipliers anew. The good
    plan is dragged into the interior, and has to come all the way back.

    A *warm start* keeps the multipliers too, pushes hardly at all, and begins with a tiny $\mu$. Newton's method
    then needs only its last few steps.

    There is a price. With a tiny $\mu$ the iterates hug the bounds, and learn of a newly active constraint only
    by running into it. Those steps are the peaks.`,
  source: "[Yildirim and Wright (2002)](https://doi.org/10.1137/S1052623400369235).",
  exercise: `
    Raise the gusts. The cold start hardly notices them. The warm one loses much of its lead, beside the posts
    most of all.`,
  advice: `
    Move variables and constraints on with {{shift}}. Set {{warm_start_init_point=yes}} and {{mu_init=1e-6}},
    and make {{warm_start_bound_push=1e-6}} and its kin as small. Budget your time for the peaks, and keep the
    last plan for a step that fails.`,
  figure: "warm-start",
};
