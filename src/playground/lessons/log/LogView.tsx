import { ChevronLeft, ChevronRight } from "lucide-react";
import { useEffect, useMemo, useState, type ReactNode } from "react";
import type { ExplainedSolve, LogStatus } from "../../../index.ts";
import { counted, formatCount } from "../../../tooling/index.ts";
import type { OpenedLog } from "../../state/open-log.ts";
import { MOST_LINK_CHARACTERS } from "../../storage/link.ts";
import { CopyButton } from "../../ui/CopyButton.tsx";
import { addressOf, type LogAddress } from "./address.ts";
import { describeLogStatus, SolveView } from "./SolveView.tsx";

/** The menu lists this many solves on each side of the chosen one. */
const REACH = 250;

function isTroubled({ status }: { readonly status: LogStatus }): boolean {
  return status !== "optimal" && status !== "acceptable";
}

/** The solve that the history or the address names, or else the first that went wrong. */
function firstChoice(solves: readonly ExplainedSolve[]): number {
  const named = history.state?.solve ?? Number(/&solve=(\d+)/.exec(location.hash)?.[1]) - 1;
  return solves[named] ? named : Math.max(0, solves.findIndex(isTroubled));
}

export function LogView({ log }: { readonly log: OpenedLog }): ReactNode {
  const { name, solves } = log;
  const [chosen, choose] = useState(() => firstChoice(solves));
  const address = useMemo(() => addressOf(log, chosen), [log, chosen]);
  useEffect(() => {
    try {
      history.replaceState({ ...history.state, solve: chosen }, "", address?.fragment ?? "#log");
    } catch {
      // Browsers limit how often an entry changes. The button still copies the right link.
    }
  }, [address, chosen]);

  return (
    <>
      <header className="log-bar">
        <h1>{name ?? "IPOPT's log"}</h1>
        {solves.length > 1 && <SolveChoice {...{ solves, chosen, choose }} />}
        <p className="hint">{aboutLink(address)}</p>
        {address && <CopyButton label="Copy link" text={new URL(address.fragment, location.href).href} />}
        <a className="button" href="#log">
          Another log
        </a>
      </header>
      <SolveView key={chosen} solve={solves[chosen]} />
    </>
  );
}

function aboutLink(address?: LogAddress): string {
  if (!address) return "This solve is too long for a link. Send the file.";
  const { fragment, isWhole } = address;
  const isLong = fragment.length > MOST_LINK_CHARACTERS + 20;
  const length = isLong ? `It has ${counted(fragment.length, "character")}, which a chat may cut.` : "";
  return isWhole ? length.replace("It", "The link") : `The link holds this solve only. ${length}`;
}

interface SolveChoiceProps {
  readonly solves: readonly ExplainedSolve[];
  readonly chosen: number;
  readonly choose: (index: number) => void;
}

function SolveChoice({ solves, chosen, choose }: SolveChoiceProps): ReactNode {
  const first = Math.max(0, chosen - REACH);
  const troubled = useMemo(
    () => solves.flatMap((solve, index) => (isTroubled(solve) ? [index] : [])),
    [solves],
  );
  return (
    <div className="log-solves">
      <button
        className="button quiet icon"
        aria-label="Previous solve"
        disabled={chosen === 0}
        onClick={() => choose(chosen - 1)}
      >
        <ChevronLeft />
      </button>
      <select
        className="field"
        aria-label="Solve"
        value={chosen}
        onChange={({ target }) => choose(Number(target.value))}
      >
        {solves.slice(first, chosen + REACH).map(({ status }, i) => (
          <option key={first + i} value={first + i}>
            Solve {formatCount(first + i + 1)} of {formatCount(solves.length)}: {describeLogStatus(status)}
          </option>
        ))}
      </select>
      <button
        className="button quiet icon"
        aria-label="Next solve"
        disabled={chosen === solves.length - 1}
        onClick={() => choose(chosen + 1)}
      >
        <ChevronRight />
      </button>
      {troubled.some((index) => index !== chosen) && (
        <button
          className="button quiet"
          onClick={() => choose(troubled.find((index) => index > chosen) ?? troubled[0])}
        >
          Next unsolved <span className="hint">of {formatCount(troubled.length)}</span>
        </button>
      )}
    </div>
  );
}
