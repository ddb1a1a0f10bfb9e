/** What the terminal shows of a lone instance's commands. */
import { describeDiagnostic, type Result, type Step } from "../index.ts";
import { counted } from "../tooling/index.ts";
import { formatObjective } from "./report.ts";
import { inert, print, tell } from "./terminal.ts";

export class Narrator {
  private endsLine = true;

  /** Beside JSON, what the model prints goes to the standard error, and its solves are not listed. */
  constructor(private readonly isBesideJson: boolean) {}

  write(text: string): void {
    (this.isBesideJson ? process.stderr : process.stdout).write(inert(text));
    if (text) this.endsLine = text.endsWith("\n");
  }

  step({ step, status, objective, iterations }: Step): void {
    if (this.isBesideJson) return;
    this.endLine();
    print(
      `solve ${step + 1}: ${status}, objective ${formatObjective(objective)}, ${counted(iterations, "iteration")}`,
    );
  }

  /** A script's text has been written piece by piece. */
  finish({ printed, solves }: Result): void {
    if (printed?.text && !solves) this.write(`${this.isBesideJson ? "" : "\n"}${printed.text}`);
    this.endLine();
    for (const warning of printed?.warnings ?? []) tell(`warning: ${describeDiagnostic(warning)}`);
  }

  private endLine(): void {
    if (!this.endsLine) this.write("\n");
  }
}
