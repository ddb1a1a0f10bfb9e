import type { Work } from "../storage/work.ts";

export interface Setting {
  readonly text: string;
  /** The change that takes it back. */
  readonly reset: Partial<Work>;
}

/** What is set in the Options tab. */
export function settingsOf({ source, slots, batching }: Work): Setting[] {
  const options = Object.entries(source.options);
  const without = (name: string): Work["source"] => ({
    ...source,
    options: Object.fromEntries(options.filter(([other]) => other !== name)),
  });
  return [
    ...(slots === undefined ? [] : [{ text: `slots ${slots}`, reset: { slots: undefined } }]),
    ...(batching === "solve" ? [{ text: "batching solve", reset: { batching: "iteration" as const } }] : []),
    ...(source.seed === undefined
      ? []
      : [{ text: `seed ${source.seed}`, reset: { source: { ...source, seed: undefined } } }]),
    ...options.map(([name, value]) => ({ text: `${name} ${value}`, reset: { source: without(name) } })),
  ];
}
