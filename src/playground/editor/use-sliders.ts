import { useEffect, useState } from "react";
import type { Parameter } from "../../tooling/index.ts";
import { reader } from "../solver/client.ts";
import { isAmpl } from "../solver/files.ts";
import type { ProblemSource } from "../solver/protocol.ts";
import { hasSameTexts } from "../solver/same-source.ts";
import { isReplacement } from "../state/replacement.ts";
import { usePlayground } from "../state/store.ts";

const TYPING_MS = 300;
const MOST_SLIDERS = 24;

export interface SliderState {
  readonly name: string;
  readonly range: NonNullable<Parameter["range"]>;
  /** What a run would take now. */
  readonly value: number;
  /** What the text gives, once that is known. */
  readonly written?: number;
  readonly isSet: boolean;
  readonly shapesModel?: boolean;
}

/** The bounded parameters of the text as it stands, which may be ahead of the last run. */
export function useSliders(): SliderState[] {
  const source = usePlayground((state) => state.source);
  // The run's parameters have the values that it began with, whatever has been moved in mid-flight.
  const solved = usePlayground((state) => state.run?.origin);
  const ofRun = usePlayground((state) => state.run?.problem.parameters);
  const read = useWrittenParameters(source);

  const isOfModel = ({ model }: ProblemSource): boolean => !isReplacement(model.text, source.model.text);
  const written = read && isOfModel(read.source) ? read.parameters : undefined;
  const isSolved = solved && hasSameTexts(solved, source);
  const parameters = isSolved ? ofRun : (written ?? (solved && isOfModel(solved) ? ofRun : undefined));
  return (parameters ?? [])
    .filter((parameter) => parameter.range && parameter.source === "value")
    .slice(0, MOST_SLIDERS)
    .map(({ name, range, value, shapesModel }) => {
      const wasSet = parameters === ofRun && Object.hasOwn(solved!.set, name);
      const own = wasSet ? written?.find((other) => other.name === name)?.value : value;
      const isSet = Object.hasOwn(source.set, name);
      return {
        name,
        range: range!,
        value: isSet ? source.set[name] : (own ?? value),
        written: own,
        isSet,
        shapesModel,
      };
    });
}

/** Of the last text that had no error. */
function useWrittenParameters({
  model,
  files,
  seed,
}: ProblemSource): { source: ProblemSource; parameters: Parameter[] } | undefined {
  const [read, setRead] = useState<{ source: ProblemSource; parameters: Parameter[] }>();
  useEffect(() => {
    const source = { model, files, seed, set: {}, options: {} };
    if (!isAmpl(source)) return;
    const controller = new AbortController();
    const timer = setTimeout(async () => {
      const parameters = await reader.ask("sliders", { source }, controller.signal).catch(() => undefined);
      if (parameters) setRead({ source, parameters });
    }, TYPING_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [model, files, seed]);
  return read;
}
