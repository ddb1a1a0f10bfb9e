// The declarations that the shaders take from the host's lists, so that neither side repeats the other.
import { INFO_NOTES, STEP_LETTERS } from "../model/marks.ts";
import { OPTION_SPECS, type OptionSpec } from "../model/option-table.ts";
import { BRANCHES, STATUSES } from "../model/solution.ts";
import { TESTS, VERDICTS } from "../model/trace.ts";

function constant(name: string, value: number): string {
  return `const ${name.toUpperCase().replaceAll("-", "_")} = ${value}u;`;
}

/** As `STATUS_TINY_STEP` for "tiny-step", whose value is its position in the list. */
function enumeration(prefix: string, names: readonly string[]): string[] {
  return names.map((name, position) => constant(`${prefix}_${name}`, position));
}

function optionType(spec: OptionSpec): string {
  if (spec.type === "choice") return spec.choices.includes("yes") ? "bool" : "u32";
  return spec.type === "real" ? "real" : "u32";
}

export function sharedDeclarations(): string {
  const options = [...OPTION_SPECS];
  return [
    `struct Options { ${options.map(([name, spec]) => `${name}: ${optionType(spec)},`).join(" ")} }`,
    ...options.flatMap(([name, spec]) =>
      spec.type === "choice" && optionType(spec) === "u32" ? enumeration(name, spec.choices) : [],
    ),
    ...enumeration("status", STATUSES),
    ...enumeration("branch", BRANCHES),
    ...enumeration("verdict", VERDICTS),
    ...enumeration("test", TESTS),
    ...enumeration("letter", Object.keys(STEP_LETTERS)),
    ...enumeration("info", Object.keys(INFO_NOTES)),
    constant("branch_count", BRANCHES.length),
    constant("history_busy", 1 << BRANCHES.length),
    constant("history_refilled", 2 << BRANCHES.length),
  ].join("\n");
}
