import { useMemo, type ReactNode } from "react";
import { useAnswer } from "../solver/use-answer.ts";
import { hasSameTexts } from "../solver/same-source.ts";
import { usePlayground } from "../state/store.ts";
import { KktPattern } from "./KktPattern.tsx";
import { WgslListing } from "./WgslListing.tsx";
import { WorkShares } from "./WorkShares.tsx";
import "./compiled.css";

export function CompiledView(): ReactNode {
  const source = usePlayground((state) => state.run?.request.source);
  const input = useMemo(() => source && { source }, [source]);
  const { answer, failure, isPending } = useAnswer("compilation", input);
  const isOfText = usePlayground((state) => source !== undefined && hasSameTexts(source, state.source));
  if (!answer)
    return (
      <p className="empty">
        {failure?.message ?? (source ? "Listing the code…" : "Nothing is compiled yet.")}
      </p>
    );
  const isLinked = isOfText && !isPending;
  return (
    <div className="compiled">
      <WorkShares workload={answer.workload} layers={answer.layers} isLinked={isLinked} />
      <WgslListing lines={answer.wgsl} isLinked={isLinked} />
      <KktPattern kkt={answer.kkt} />
    </div>
  );
}
