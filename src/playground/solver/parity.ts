// The parity test's input, and the sums of its steps.
import { gunzipSync, strFromU8 } from "fflate";
import { ACTIVITIES, type ParityStep, type RecordedIterate } from "../../tooling/index.ts";

/** IPOPT's iterates, in the form that `webipm solve --trace` writes, under public/. */
export const RECORD_FILE = "traces/nav-4-4.adaptive.jsonl.gz";
export const RECORDED_PROBLEM = {
  file: "nav.mod",
  settings: { set: { start_x: 4, start_y: 4 }, options: { mu_strategy: "adaptive" }, instances: 1 },
} as const;

/** Some hosts unpack the file on the way. */
export function readRecord(bytes: Uint8Array): RecordedIterate[] {
  const isPacked = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const lines = strFromU8(isPacked ? gunzipSync(bytes) : bytes)
    .trim()
    .split("\n");
  return lines.map((line) => JSON.parse(line));
}

/** Each branch that occurs, with its errors in rising order. */
export function errorsByBranch(
  steps: readonly ParityStep[],
): { branch: ParityStep["branch"]; errors: number[] }[] {
  const branches = [...new Set(steps.map(({ branch }) => branch))];
  branches.sort((a, b) => ACTIVITIES.indexOf(a) - ACTIVITIES.indexOf(b));
  return branches.map((branch) => ({
    branch,
    errors: sortedErrors(steps.filter((step) => step.branch === branch)),
  }));
}

export function sortedErrors(steps: readonly ParityStep[]): number[] {
  return steps.map(({ error }) => error).sort((a, b) => a - b);
}
