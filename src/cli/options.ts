import { describeAllowed, OPTION_GROUPS, VARIANTS, type OptionSpec } from "../tooling/index.ts";

function formatNumber(value: number): string {
  const isPlain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5);
  return isPlain ? String(Number(value.toPrecision(10))) : value.toExponential().replace("e+", "e");
}

/** ε is the precision of the back end's numbers. */
function formatDefault({ default: value }: OptionSpec): string {
  if (typeof value !== "object") return typeof value === "number" ? formatNumber(value) : value;
  return `${value.factor === 1 ? "" : `${value.factor} `}ε${value.power === 1 ? "" : `^${value.power}`}`;
}

function formatAllowed(spec: OptionSpec): string {
  return describeAllowed(spec)
    .replace(/^a number$/, "any number")
    .replace(/^a number (of )?/, "")
    .replace(/^a whole number of/, "whole,");
}

export function describeOptions(): string {
  const entry = ([name, spec]: [string, OptionSpec]): string =>
    `  ${name}=${formatDefault(spec)}  (${formatAllowed(spec)})\n      ${spec.description}`;
  return Object.entries(OPTION_GROUPS)
    .map(([topic, group]) => [topic, ...Object.entries(group).map(entry)].join("\n"))
    .join("\n\n");
}

/** The same in Markdown, for docs/options.md. */
export function optionTables(): string {
  const heading = "| Option | Default | Values | Meaning |\n| --- | --- | --- | --- |";
  const row = ([name, spec]: [string, OptionSpec]): string =>
    `| \`${name}\` | ${formatDefault(spec)} | ${formatAllowed(spec)} | ${spec.description} |`;
  const built = Object.entries(OPTION_GROUPS).map(([topic, group]) => [
    `## ${topic}\n`,
    heading,
    ...Object.entries(group).map(row),
  ]);
  const variants = [
    "## Variants that are not built\n",
    "| Option | Default | What stands in for a choice that is not listed above |\n| --- | --- | --- |",
    ...Object.entries(VARIANTS).map(
      ([name, { built, instead }]) => `| \`${name}\` | ${built} | ${instead.replace(/,$/, "")} |`,
    ),
  ];
  return [...built, variants].map((lines) => lines.join("\n")).join("\n\n");
}
