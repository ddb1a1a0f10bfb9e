import type { ReactNode } from "react";
import { gpuRemark, processorsOf } from "../solver/processors.ts";
import type { Run } from "../solver/run.ts";
import { useAnswer } from "../solver/use-answer.ts";

const NOTHING = {};

/** What the GPU does beside the CPU. A machine without one shows nothing. */
export function Processors({ run }: { readonly run: Run }): ReactNode {
  const { answer: adapters } = useAnswer("adapters", NOTHING);
  const processors = processorsOf(run);
  const remark = gpuRemark(run, adapters?.hardware);
  if (processors.length === 0 && !remark) return null;
  return (
    <div className="processors" data-testid="processors">
      {processors.map(({ kind, facts }) => (
        <span key={kind}>
          <b>{kind.toUpperCase()}</b> {facts}
        </span>
      ))}
      {remark && <span>{remark}</span>}
    </div>
  );
}
