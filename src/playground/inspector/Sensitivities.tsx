import { useMemo, type ReactNode } from "react";
import type { Result } from "../../index.ts";
import type { BackendChoice, ProblemSource, ProblemSummary } from "../solver/protocol.ts";
import { useAnswer } from "../solver/use-answer.ts";
import { usePlayground } from "../state/store.ts";
import { setStudy } from "../state/study.ts";
import { ValueTable } from "./ValueTable.tsx";

/** Of an indexed parameter's entries. */
const MOST_COLUMNS = 24;

interface SensitivitiesProps {
  readonly source: ProblemSource;
  readonly problem: ProblemSummary;
  readonly backend: BackendChoice;
  readonly result: Result;
}

/** How the objective and the variables of one solution move with a parameter. */
export function Sensitivities({ source, problem, backend, result }: SensitivitiesProps): ReactNode {
  const by = usePlayground((state) => state.study?.by);
  const { answer, failure, isPending } = useAnswer(
    "sensitivities",
    useMemo(() => ({ source, backend, result, by }), [source, backend, result, by]),
  );
  const names = useMemo(
    () => [{ name: problem.objective?.name ?? "objective" }, ...problem.variables],
    [problem],
  );
  if (!answer) return <p className="empty">{failure?.message ?? "Factoring once more at the solution…"}</p>;
  const columns = isPending ? [] : Object.entries(answer.columns);
  return (
    <div className="sensitivities">
      <p className="hint" role="status">
        {answer.by && (
          <label>
            Derivatives by{" "}
            <select
              className="field"
              value={answer.choices.includes(by!) ? by : answer.by}
              onChange={({ target }) => setStudy({ by: target.value })}
            >
              {answer.choices.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
        )}{" "}
        {!isPending && answer.remark}{" "}
        {columns.length > MOST_COLUMNS && `These are its first ${MOST_COLUMNS} entries.`}
      </p>
      {columns.length > 0 && (
        <ValueTable
          noun="values"
          names={names}
          columns={Object.fromEntries(columns.slice(0, MOST_COLUMNS))}
        />
      )}
    </div>
  );
}
