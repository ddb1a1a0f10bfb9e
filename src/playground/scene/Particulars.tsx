import { useMemo, type ReactNode } from "react";
import type { ProblemSource } from "../solver/protocol.ts";
import { useAnswer } from "../solver/use-answer.ts";
import { formatNumber } from "../ui/format.ts";
import "./particulars.css";

interface ParticularsProps {
  readonly source: ProblemSource;
  readonly instance: number;
  readonly most?: number;
}

/** An instance's own parameters and cells of the table. */
export function Particulars({ source, instance, most }: ParticularsProps): ReactNode {
  const input = useMemo(() => ({ source, instance }), [source, instance]);
  const { answer, isPending } = useAnswer("particulars", input);
  if (!answer?.columns.length) return null;
  const shown = answer.columns.slice(0, most);
  const more = answer.more + answer.columns.length - shown.length;
  return (
    <p className="particulars">
      {shown.map(({ name, values: [value] }, place) => (
        <span key={place}>
          <code>{name}</code>{" "}
          <b>{isPending ? "…" : typeof value === "number" ? formatNumber(value) : value}</b>{" "}
        </span>
      ))}
      {more > 0 && <span>and {more} more</span>}
    </p>
  );
}
