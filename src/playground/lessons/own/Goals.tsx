import { Circle, CircleAlert, CircleCheck, CircleX } from "lucide-react";
import { useMemo, type ReactNode } from "react";
import type { GoalOutcome, Judged, Result } from "../../../index.ts";
import { formatCount } from "../../../tooling/index.ts";
import { useAnswer } from "../../solver/use-answer.ts";
import { isOutOfDate, usePlayground } from "../../state/store.ts";

const NONE: readonly Result[] = [];
const MARKS = {
  open: { Icon: Circle, label: "Not checked" },
  met: { Icon: CircleCheck, label: "Met" },
  missed: { Icon: CircleX, label: "Not met" },
  broken: { Icon: CircleAlert, label: "Cannot be checked" },
} as const;

/** The model's goals. They have a colour only for a finished batch of the work as it stands. */
export function Goals(): ReactNode {
  const source = usePlayground((state) => state.run?.request.source);
  const results = usePlayground(({ run }) => (run?.phase === "done" ? run.results : NONE));
  const total = usePlayground((state) => state.run?.problem.count ?? 0);
  const isRunning = usePlayground((state) => state.isCompiling || state.run?.phase === "running");
  const isStale = usePlayground(isOutOfDate);
  const { answer: goals, isPending } = useAnswer(
    "goals",
    useMemo(() => source && { source, results: results.map(judgedPart) }, [source, results]),
  );
  if (!goals?.length) return null;

  const isChecked = results.length > 0 && !isStale && !isPending;
  const met = goals.filter(({ isMet }) => isMet).length;
  const waiting = isRunning || (isPending && !isStale) ? "Solving…" : "Run to check them";
  return (
    <div className="goals">
      <h3>
        Goals{" "}
        <span className="hint" role="status" aria-label="Goals" data-all={isChecked && met === goals.length}>
          {isChecked ? `${met} of ${goals.length} met` : waiting}
        </span>
      </h3>
      <ul>
        {goals.map((goal, i) => (
          <Goal key={i} {...{ goal, isChecked, total }} />
        ))}
      </ul>
    </div>
  );
}

function judgedPart({ instance, status, iterations, branches, variables }: Result): Judged {
  return { instance, status, iterations, branches, variables };
}

interface GoalProps {
  readonly goal: GoalOutcome;
  readonly isChecked: boolean;
  readonly total: number;
}

function Goal({
  goal: { text, count, needed, isMet, isBroken, firstMiss },
  isChecked,
  total,
}: GoalProps): ReactNode {
  const state = !isChecked ? "open" : isBroken ? "broken" : isMet ? "met" : "missed";
  const { Icon, label } = MARKS[state];
  return (
    <li data-state={state}>
      <Icon role="img" aria-label={label} aria-hidden={false} />
      <span>{text}</span>
      {state === "broken" && <span className="hint">see the warning</span>}
      {state === "missed" && total > 1 && (
        <button
          className="chip"
          title={`Select instance ${firstMiss}, which misses it`}
          onClick={() => usePlayground.setState({ selection: firstMiss })}
        >
          {formatCount(count)} of {formatCount(total)}
          {needed < total && `, needs ${formatCount(needed)}`}
        </button>
      )}
    </li>
  );
}
