export type Cell = string | number;

/** Three significant digits, or all the digits before the point. */
export function figure(value: number): string {
  if (!Number.isFinite(value)) return "–";
  return Math.abs(value) >= 100 ? Math.round(value).toLocaleString("en-US") : String(+value.toPrecision(3));
}

export function printTable(
  title: string,
  heading: readonly string[],
  rows: readonly (readonly Cell[])[],
): void {
  const line = (cells: readonly Cell[]): string =>
    `| ${cells.map((cell) => (typeof cell === "number" ? figure(cell) : cell)).join(" | ")} |`;
  console.log(
    [`### ${title}`, "", line(heading), line(heading.map(() => "---")), ...rows.map(line), ""].join("\n"),
  );
}

export function printNote(text: string): void {
  console.log(`${text.replace(/\s+/g, " ").trim()}\n`);
}
