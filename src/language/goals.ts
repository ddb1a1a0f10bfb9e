import type { Drawing, Goal } from "../model/model.ts";
import { BRANCHES, STATUSES, type Branch, type Status } from "../model/solution.ts";
import { InputError, type Span } from "../model/source.ts";

/** `#@ goal "text" (conditions) attributes`, which shares its grammar with the drawing statements. */
export const GOAL = {
  meaning: 'A check on the result, as in goal "Short enough" (length <= 5).',
  attributes: {
    status: { meaning: "The ending that is asked for, in place of optimal or acceptable.", texts: STATUSES },
    iterations: { meaning: "The most iterations that an instance may take.", counts: [1] },
    takes: { meaning: "A branch that must be taken.", texts: BRANCHES },
    avoids: { meaning: "A branch that must not be taken.", texts: BRANCHES },
    share: { meaning: "The share of the instances that must meet it, in place of all.", counts: [1] },
  },
} as const;

/** A goal with a fault stays in the list, or else deleting what it names would do a student's homework. */
export function brokenGoal(text: string, span: Span): Goal {
  return { text, span, conditions: [], iterations: Infinity, share: 1, isBroken: true };
}

/** From a statement whose attributes have been checked. */
export function toGoal(text: string, { span, texts, items: [item] }: Drawing): Goal {
  const numberOf = (name: string, otherwise: number): number => {
    const [given] = item.attributes[name] ?? [];
    if (given && given.op !== "constant")
      throw new InputError(`${name} takes a fixed number, not a variable, a slider or a draw.`, span);
    return given?.value ?? otherwise;
  };
  const share = numberOf("share", 1);
  if (!(share > 0 && share <= 1)) throw new InputError(`share is above 0 and at most 1, not ${share}.`, span);
  return {
    ...{ text, span, conditions: item.position, iterations: numberOf("iterations", Infinity), share },
    status: texts.status as Status | undefined,
    takes: texts.takes as Branch | undefined,
    avoids: texts.avoids as Branch | undefined,
    isBroken: false,
  };
}
