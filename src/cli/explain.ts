import { BRANCHES, explainLog, type ExplainedSolve } from "../index.ts";
import { readInput } from "./files.ts";
import { emit, print } from "./terminal.ts";

export async function explainCommand(path: string, flags: { readonly json?: boolean }): Promise<void> {
  const solves = explainLog(readInput(path), path === "-" ? "standard input" : path);
  for (const [index, solve] of solves.entries()) {
    if (flags.json)
      await emit(`${JSON.stringify({ solve: index, ...solve, rows: undefined, excerpt: undefined })}\n`);
    else print(`${index > 0 ? "\n" : ""}Solve ${index + 1} of ${solves.length}, ${describe(solve)}`);
  }
}

function describe({ line, status, branches, findings }: ExplainedSolve): string {
  const taken = BRANCHES.filter((branch) => branches[branch] > 0);
  const counts = taken.map((branch) => `${branch} ${branches[branch]}`);
  return [
    `from line ${line}: ${status}`,
    ...(taken.length > 0 ? [`  Rows by branch: ${counts.join(", ")}`] : []),
    ...findings.flatMap(({ text, advice }) => [`- ${text}`, ...(advice ? [`  Try: ${advice}`] : [])]),
  ].join("\n");
}
