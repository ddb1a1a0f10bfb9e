// A log of the real IPOPT opens on a page of its own, and leaves the work as it is.
import { explainLog, InputError, type ExplainedSolve } from "../../index.ts";

export interface OpenedLog {
  readonly name?: string;
  readonly solves: readonly ExplainedSolve[];
}

/** The latest log, whole. An address may hold only one of its solves, so the history's entry names it too. */
let latest: { readonly id: number; readonly log: OpenedLog } | undefined;

/** Throws an `InputError` where the text is no log. */
export function openLog(text: string | Uint8Array, name?: string): void {
  showLogs([{ name, solves: explainLog(text, name) }]);
}

/** A text that is a log and no model. A file whose name says that it is something else must have IPOPT's table. */
export function asLog(text: string, name: string | undefined, needsTable: boolean): OpenedLog | undefined {
  const mayBeLog = /inf_pr|EXIT: |Ipopt version|Iterations\.\.|e[-+]\d{2,3}[fhFHwsSR] +\d/.test(text);
  if (!mayBeLog || /(^|;)[ \t]*var\s|^\{"webipm"/m.test(text)) return undefined;
  try {
    const solves = explainLog(text, name);
    return needsTable && solves.every(({ rows }) => rows.length === 0) ? undefined : { name, solves };
  } catch (error) {
    // A refusal with a place is of a log that is too long.
    if (error instanceof InputError && !error.span) return undefined;
    throw error;
  }
}

/** Several logs are shown as one. */
export function showLogs(logs: readonly OpenedLog[]): void {
  const name = logs.length > 1 ? `${logs.length} logs` : logs[0].name;
  latest = { id: Math.random(), log: { name, solves: logs.flatMap(({ solves }) => solves) } };
  history.pushState({ log: latest.id }, "", "#log");
  dispatchEvent(new PopStateEvent("popstate"));
}

export function logOfEntry(): OpenedLog | undefined {
  return latest && history.state?.log === latest.id ? latest.log : undefined;
}
