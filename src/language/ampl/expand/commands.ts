/** Runs data statements and commands, in order. */
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import type { Command, Datum, Declaration, Member, SetData, Tuple } from "../syntax.ts";
import { formatTuple, keyOf, subscripted } from "../tuple.ts";
import { applyChange } from "./changes.ts";
import type { Context, Given, Scope } from "./context.ts";
import { evaluateNumber } from "./evaluate.ts";
import { forEachMember } from "./iterate.ts";
import { ListSet } from "./member-set.ts";

type Jump = "break" | "continue" | "solve" | undefined;

export function runCommands(context: Context): void {
  markAssigned(context.program.commands, context);
  for (const [index, command] of context.program.commands.entries()) {
    if (run(command, context.scope(`command ${index + 1}`)) === "solve") return;
  }
}

/** A parameter that `let` assigns has several values over time, so it cannot be a slider. */
function markAssigned(commands: readonly Command[], context: Context): void {
  for (const command of commands) {
    if (command.kind === "let") context.entity(command.target.declaration).isAssigned = true;
    if (command.kind === "for") markAssigned(command.body, context);
    if (command.kind === "branch") markAssigned([...command.ifTrue, ...command.ifFalse], context);
  }
}

function runAll(commands: readonly Command[], scope: Scope): Jump {
  for (const command of commands) {
    const jump = run(command, scope);
    if (jump) return jump;
  }
  return undefined;
}

function run(command: Command, scope: Scope): Jump {
  const { context } = scope;
  context.spend(1, command.span);
  switch (command.kind) {
    case "break":
    case "continue":
    case "solve":
      return command.kind;
    case "branch":
      return runAll(evaluateNumber(command.condition, scope) !== 0 ? command.ifTrue : command.ifFalse, scope);
    case "for":
      runLoop(command, scope);
      break;
    case "option": {
      const parts = command.parts.map((part) =>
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
function runLoop({ indexing, body, span }: Command & { kind: "for" }, scope: Scope): void {
  const slots = indexing.items.flatMap(({ pattern }) =>
    pattern.flatMap((part) => (part?.kind === "index" ? [part.slot] : [])),
  );
  const passes: Tuple[] = [];
  forEachMember(indexing, scope, () =>
    enforceLimit("members", passes.push(slots.map((slot) => scope.dummies[slot] as Member)), span),
  );
  for (const members of passes) {
    scope.context.spend(2 + slots.length, span);
    slots.forEach((slot, i) => (scope.dummies[slot] = members[i]));
    if (runAll(body, scope) === "break") return;
  }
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
