import { OPTION_GROUPS, type OptionSpec } from "../tooling/index.ts";

const RANGES = {
  positive: "above 0",
  nonnegative: "at least 0",
  fraction: "between 0 and 1",
  any: "any number",
};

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
  if (spec.type === "choice") return spec.choices.join(" or ");
  return spec.type === "integer" ? `whole, at least ${spec.min}` : RANGES[spec.range];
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
  return Object.entries(OPTION_GROUPS)
    .map(([topic, group]) => [`## ${topic}\n`, heading, ...Object.entries(group).map(row)].join("\n"))
    .join("\n\n");
}
