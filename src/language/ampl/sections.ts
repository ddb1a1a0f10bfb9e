/** The parts of a list of commands: before the solves, from the first to the last, and after. */
import type { Command } from "./syntax.ts";

export function innerCommands(command: Command): readonly Command[] {
  if (command.kind === "branch") return [...command.ifTrue, ...command.ifFalse];
  return command.kind === "for" || command.kind === "repeat" ? command.body : [];
}

export function allCommands(commands: readonly Command[]): Command[] {
  return commands.flatMap((command) => [command, ...allCommands(innerCommands(command))]);
}

export function holdsSolve(command: Command): boolean {
  return command.kind === "solve" || innerCommands(command).some(holdsSolve);
}

/** Such a command changes nothing, so it is run only where its output is wanted. */
export function onlyPrints(command: Command): boolean {
  if (command.kind !== "for" && command.kind !== "branch") return command.kind === "print";
  return innerCommands(command).every(onlyPrints);
}

export interface Sections {
  readonly before: readonly Command[];
  readonly solving: readonly Command[];
  readonly after: readonly Command[];
}

/** Without a `solve`, one is understood before the printing at the end. */
export function sectionsOf(commands: readonly Command[]): Sections {
  const last = commands.findLastIndex(holdsSolve);
  const first =
    last < 0 ? commands.findLastIndex((command) => !onlyPrints(command)) + 1 : commands.findIndex(holdsSolve);
  const end = Math.max(first, last + 1);
  return {
    before: commands.slice(0, first),
    solving: commands.slice(first, end),
    after: commands.slice(end),
  };
}
