/** Runs data statements and commands, in order. */
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import { allCommands, onlyPrints } from "../sections.ts";
import type { Command, Datum, Declaration, Member, SetData, Tuple, ValueNode } from "../syntax.ts";
import { formatTuple, keyOf, subscripted } from "../tuple.ts";
import { applyChange } from "./changes.ts";
import type { Context, Given, Scope } from "./context.ts";
import { evaluateNumber, evaluateTuple } from "./evaluate.ts";
import { forEachMember } from "./iterate.ts";
import { ListSet } from "./member-set.ts";

type Jump = { readonly kind: "break" | "continue"; readonly levels: number } | undefined;

/** Stops at each solve, until it is asked to go on. */
type Running = Generator<Command, Jump>;

/** `earlier` are the commands that have run before these. */
export function* runSection(
  commands: readonly Command[],
  context: Context,
  earlier: readonly Command[] = [],
): Running {
  let number = earlier.filter((command) => !onlyPrints(command)).length;
  for (const command of commands)
    yield* runCommand(command, context.scope(onlyPrints(command) ? "report" : `command ${++number}`));
  return undefined;
}

/** For commands that hold no solve. */
export function drain(running: Running): void {
  while (!running.next().done);
}

/** A parameter that `let` assigns has several values over time, so it cannot be a slider. */
export function markAssigned(commands: readonly Command[], context: Context): void {
  for (const command of allCommands(commands))
    if (command.kind === "let") context.entity(command.target.declaration).isAssigned = true;
}

function* runAll(commands: readonly Command[], scope: Scope): Running {
  for (const command of commands) {
    const jump = yield* runCommand(command, scope);
    if (jump) return jump;
  }
  return undefined;
}

export function* runCommand(command: Command, scope: Scope): Running {
  const { context } = scope;
  if (context.hasQuit) return { kind: "break", levels: Infinity };
  if (!onlyPrints(command)) return yield* run(command, scope);
  try {
    if (context.onPrintFault) yield* run(command, scope);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.onPrintFault!(error);
  }
  return undefined;
}

export function optionParts(
  { parts }: Command & { kind: "option" },
  scope: Scope,
): (string | { option: string })[] {
  return parts.map((part) =>
    typeof part === "string" || "option" in part ? part : `${evaluateTuple([part], scope)}`,
  );
}

function* run(command: Command, scope: Scope): Running {
  const { context } = scope;
  context.spend(3, command.span);
  switch (command.kind) {
    case "break":
    case "continue":
      return command;
    case "quit":
      context.hasQuit = true;
      return { kind: "break", levels: Infinity };
    case "solve":
      yield command;
      break;
    case "branch":
      return yield* runAll(
        evaluateNumber(command.condition, scope) !== 0 ? command.ifTrue : command.ifFalse,
        scope,
      );
    case "for":
      return yield* runLoop(command.body, scope, forPasses(command, scope));
    case "repeat":
      return yield* runLoop(command.body, scope, repeatPasses(command, scope));
    case "print":
    case "read":
    case "shift":
      context.runExtra?.(command, scope);
      break;
    case "option": {
      const parts = optionParts(command, scope).map((part) =>
        typeof part === "string" ? part : context.options.get(part.option)?.value,
      );
      const value = parts.join("");
      enforceLimit("optionLength", value.length, command.span);
      context.spend(value.length, command.span);
      context.options.set(command.name, { value, span: command.span });
      break;
    }
    case "data":
      loadValues(command.values, context, command.span);
      break;
    case "set-data":
      loadSet(command, context);
      break;
    case "data-default":
      context.entity(command.declaration).dataDefault = command.value;
      context.invalidate(context.entity(command.declaration), command.span);
      break;
    case "reset-data":
    case "update-data":
      for (const declaration of command.declarations)
        reopen(declaration, command.kind === "reset-data", context, command.span);
      break;
    default:
      applyChange(command, scope);
  }
  return undefined;
}

/** The members are listed first, so the body's assignments do not change them. */
export function passesOf(
  { indexing, span }: Command & { kind: "for" },
  scope: Scope,
): { slots: number[]; passes: Tuple[] } {
  const slots = indexing.items.flatMap(({ pattern }) =>
    pattern.flatMap((part) => (part?.kind === "index" ? [part.slot] : [])),
  );
  const passes: Tuple[] = [];
  forEachMember(indexing, scope, () =>
    enforceLimit("members", passes.push(slots.map((slot) => scope.dummies[slot] as Member)), span),
  );
  return { slots, passes };
}

function* forPasses(command: Command & { kind: "for" }, scope: Scope): Generator<void> {
  const { slots, passes } = passesOf(command, scope);
  for (const members of passes) {
    scope.context.spend(2 + slots.length, command.span);
    slots.forEach((slot, i) => (scope.dummies[slot] = members[i]));
    yield;
  }
}

function* repeatPasses({ before, after, span }: Command & { kind: "repeat" }, scope: Scope): Generator<void> {
  const holds = (condition?: ValueNode): boolean => !condition || evaluateNumber(condition, scope) !== 0;
  for (let passes = 1; holds(before); passes++) {
    enforceLimit("passes", passes, span);
    yield;
    if (!holds(after)) return;
  }
}

function* runLoop(body: readonly Command[], scope: Scope, passes: Iterator<void>): Running {
  while (!passes.next().done) {
    const jump = yield* runAll(body, scope);
    if (jump && jump.levels > 1) return { kind: jump.kind, levels: jump.levels - 1 };
    if (jump?.kind === "break") break;
  }
  return undefined;
}

function reopen(declaration: Declaration, clears: boolean, context: Context, span: Span): void {
  const entity = context.entity(declaration);
  entity.isUpdatable = true;
  if (clears) {
    entity.given.clear();
    entity.givenSets.clear();
    entity.dataDefault = undefined;
  }
  context.invalidate(entity, span);
}

function refuseRepeat(
  declaration: Declaration,
  earlier: Given<unknown> | undefined,
  span: Span,
  context: Context,
): void {
  const isStart = declaration.kind === "var" || declaration.kind === "constraint";
  if (!earlier || isStart || context.entity(declaration).isUpdatable) return;
  const place = `${earlier.span.file === span.file ? "" : `${earlier.span.file ?? "the model"}, `}line ${earlier.span.line}`;
  throw new InputError(`${subscripted(declaration.name, earlier.tuple)} already has data (${place})`, span);
}

function loadValues(values: readonly Datum[], context: Context, span: Span): void {
  const changed = new Set<Declaration>();
  for (const datum of values) {
    const { given } = context.entity(datum.declaration);
    const key = keyOf(datum.tuple);
    if (given.has(key)) refuseRepeat(datum.declaration, given.get(key), datum.span, context);
    given.set(key, datum);
    changed.add(datum.declaration);
  }
  for (const declaration of changed) context.invalidate(context.entity(declaration), span);
}

function loadSet({ declaration, tuple, members, span }: SetData, context: Context): void {
  const entity = context.entity(declaration);
  const key = keyOf(tuple);
  refuseRepeat(declaration, entity.givenSets.get(key), span, context);
  enforceLimit("members", members.length, span);
  const value = new ListSet();
  const twice = members.find((member) => !value.add(member));
  if (twice) throw new InputError(`${formatTuple(twice)} stands twice in set ${declaration.name}`, span);
  entity.givenSets.set(key, { tuple, value, span });
  context.invalidate(entity, span, key);
}
