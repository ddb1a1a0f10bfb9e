import { LocateFixed } from "lucide-react";
import { useState, type ReactNode } from "react";
import { isSolved, type Trace } from "../../../index.ts";
import type { Options } from "../../../tooling/index.ts";
import type { Steps } from "../../inspector/IterationTable.tsx";
import { Stepper } from "../../inspector/Stepper.tsx";
import { BranchChip } from "../../ui/BranchChip.tsx";
import { formatNumber } from "../../ui/format.ts";
import { BranchMap } from "./BranchMap.tsx";
import { Details, type SmallPlot } from "./Details.tsx";
import type { MapMode } from "./map-colours.ts";
import { Key } from "./marks.tsx";
import { describeEnding, narrate } from "./narrate.ts";
import { Picture } from "./Picture.tsx";
import type { Start } from "./Plane.tsx";
import { AS_WRITTEN, useSolve, type Setting } from "./setting.ts";
import { firings, toldBranch } from "./steps.ts";
import "./lab.css";

/** A second solve, with a branch switched off. */
export interface Comparison {
  readonly options: Options;
  /** The colouring of the map that shows the difference. */
  readonly mode: MapMode;
}

interface LabProps {
  readonly setting: Setting;
  readonly start: Start;
  readonly comparison?: Comparison;
  readonly firstMode?: MapMode;
  /** Adds IPOPT's table, with this plot beside it at first. */
  readonly firstPlot?: SmallPlot;
  /** The control that sets `comparison`. */
  readonly children: ReactNode;
}

const PLAY_INTERVAL_MS = 700;
const NO_RECORDS: Trace["records"] = [];

/** A state that returns to `undefined` whenever `key` changes. */
function useChoice<Value>(key: unknown): [Value | undefined, (value: Value) => void] {
  const [choice, setChoice] = useState<{ key: unknown; value: Value }>();
  return [choice && choice.key === key ? choice.value : undefined, (value) => setChoice({ key, value })];
}

/** One solve to step through, beside the map of all starts. */
export function Lab({ setting, start, comparison, firstMode, firstPlot, children }: LabProps): ReactNode {
  const { subject } = setting;
  const plain = useSolve(setting, start.point, AS_WRITTEN);
  const without = useSolve(setting, start.point, comparison?.options);
  const [followsWithout = true, follow] = useChoice<boolean>(comparison);
  const [mode = comparison?.mode ?? firstMode ?? "branches", setMode] = useChoice<MapMode>(comparison);
  const isWithout = followsWithout && without.solve !== undefined;
  const [followed, other] = isWithout ? [without.solve, plain.solve] : [plain.solve, without.solve];
  const records = followed?.records ?? NO_RECORDS;

  // A new solve opens where the branch first fires, which is where the two solves part.
  const [opening = Infinity] = subject ? firings(plain.solve?.records ?? [], subject) : [];
  const [current = Math.min(opening, records.length - 1), onSelect] = useChoice<number>(records);
  const steps: Steps = { records, current, onSelect };
  const endsApart = haveOtherOptima(plain.solve, without.solve);
  const failure = plain.failure ?? without.failure;

  return (
    <div className="lab" aria-busy={plain.isPending || without.isPending}>
      <div className="lab-runs">
        {children}
        <div className="lab-endings" role="group" aria-label="The solve to follow">
          {plain.solve && (
            <Ending
              solve={plain.solve}
              side={without.solve && "With"}
              showsObjective={endsApart}
              isFollowed={!isWithout}
              onFollow={() => follow(false)}
            />
          )}
          {without.solve && (
            <Ending
              solve={without.solve}
              side="Without"
              showsObjective={endsApart}
              isFollowed={isWithout}
              onFollow={() => follow(true)}
            />
          )}
        </div>
      </div>
      <div className="lab-planes">
        <Picture {...{ setting, start, records, current, isWithout }} other={other?.records} />
        <BranchMap
          {...{ setting, start, mode }}
          options={(followsWithout && comparison?.options) || AS_WRITTEN}
          onMode={setMode}
        />
      </div>
      <div className={firstPlot ? "lab-details" : "lab-foot"}>
        {followed && records.length > 0 ? (
          <Story {...{ steps, setting }} solve={followed} />
        ) : (
          <p className="lab-story hint" role="status">
            {failure?.message ??
              (followed ? "The solve cannot begin at this start. Drag it elsewhere." : "Solving…")}
          </p>
        )}
        {firstPlot && <Details steps={steps} firstPlot={firstPlot} />}
      </div>
    </div>
  );
}

interface EndingProps {
  readonly solve: Trace;
  /** Absent while there is one solve only. */
  readonly side?: "With" | "Without";
  readonly showsObjective: boolean;
  readonly isFollowed: boolean;
  readonly onFollow: () => void;
}

function haveOtherOptima(...solves: (Trace | undefined)[]): boolean {
  const [a, b] = solves.map((solve) =>
    solve && isSolved(solve.solution.status) ? solve.solution.objective : NaN,
  );
  return Math.abs(a - b) > 1e-3 * Math.max(Math.abs(a), Math.abs(b)) + 1e-8;
}

function Ending({ solve: { solution }, side, showsObjective, isFollowed, onFollow }: EndingProps): ReactNode {
  const objective = showsObjective ? `, at ${formatNumber(solution.objective, 3)}` : "";
  const key = (
    <Key label={`${side ?? "Ends"}: ${describeEnding(solution)}${objective}`}>
      <g className={side === "Without" ? "trail without" : "trail"}>
        <path d="M0 6h20" />
      </g>
    </Key>
  );
  return side ? (
    <button aria-pressed={isFollowed} onClick={onFollow}>
      {key}
    </button>
  ) : (
    key
  );
}

interface StoryProps {
  readonly steps: Steps;
  readonly setting: Setting;
  readonly solve: Trace;
}

function Story({ steps, setting: { subject, outline }, solve }: StoryProps): ReactNode {
  const { records, current, onSelect } = steps;
  const stops = firings(records, subject);
  const record = records[current];
  return (
    <div className="lab-story">
      <div className="lab-controls">
        <Stepper {...steps} interval={PLAY_INTERVAL_MS} />
        <button
          className="button"
          disabled={stops.length === 0}
          onClick={() => onSelect(stops.find((stop) => stop > current) ?? stops[0])}
        >
          <LocateFixed /> {stops.length === 0 ? "Never fires" : subject ? "Where it fires" : "Next branch"}
        </button>
      </div>
      <p className="lab-sentence" role="status" aria-label="This iteration" tabIndex={0}>
        <b>Iteration {record.iteration}</b>{" "}
        {current > 0 && <BranchChip activity={toldBranch(record, subject) ?? "newton"} />}{" "}
        {narrate(solve, current, outline.sense, subject)}
      </p>
    </div>
  );
}
