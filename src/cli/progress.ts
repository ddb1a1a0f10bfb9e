import { formatRate } from "../tooling/index.ts";

const REDRAW_MS = 100;
const WIDEST_BAR = 30;

export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(seconds < 1 ? 2 : 1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

export interface Standing {
  readonly done: number;
  readonly total: number;
  /** How many of `done` an earlier run solved. They say nothing of the speed. */
  readonly resumed: number;
  readonly seconds: number;
}

/** One line that fits into `columns`. */
export function progressLine({ done, total, resumed, seconds }: Standing, columns: number): string {
  const rate = (done - resumed) / seconds;
  const pace = rate > 0 ? `  ${formatRate(rate)}/s  ${formatDuration((total - done) / rate)} left` : "";
  const words = `${done.toLocaleString("en")}/${total.toLocaleString("en")}${pace}`;
  const width = Math.min(WIDEST_BAR, columns - words.length - 2);
  const filled = Math.floor((width * done) / total);
  const bar = width >= 5 ? `${"█".repeat(filled)}${"░".repeat(width - filled)} ` : "";
  return (bar + words).slice(0, columns - 1);
}

/** Draws on standard error if that is a terminal, and is silent otherwise. */
export class ProgressBar {
  private drawnAt = -Infinity;

  constructor(private readonly isShown: boolean) {}

  show(line: (columns: number) => string): void {
    if (!this.isShown || performance.now() - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = performance.now();
    process.stderr.write(`\r${line(process.stderr.columns || 80)}\x1b[K`);
  }

  clear(): void {
    if (this.drawnAt === -Infinity) return;
    this.drawnAt = -Infinity;
    process.stderr.write("\r\x1b[K");
  }
}

export function canShowProgress(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== "dumb";
}
