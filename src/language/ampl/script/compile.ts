/**
 * Turns the commands between the solves into instructions. They are expanded as the model's own expressions are,
 * in its context: a variable stands for its cell, and so does a parameter that the script assigns.
 */
import type { Expr } from "../../../model/expression.ts";
import type { Model } from "../../../model/model.ts";
import { cellLayout, type Instruction } from "../../../model/script.ts";
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit, isRecoverable } from "../../limits.ts";
import type { Numeric } from "../expand/arithmetic.ts";
import { optionParts, passesOf } from "../expand/commands.ts";
import type { Context, Scope } from "../expand/context.ts";
import { evaluateNumeric } from "../expand/evaluate.ts";
import { SCRIPT_OWNER, ShapeError } from "../expand/live.ts";
import type { Operand } from "../expand/tensor.ts";
import { holdsSolve, onlyPrints } from "../sections.ts";
import type { Change, Command, ValueNode } from "../syntax.ts";
import { createSymbolic, RESULT_WORDS } from "./solved.ts";
import { Updates } from "./updates.ts";

type Of<Kind> = Command & { readonly kind: Kind };
type Jump = Instruction & { kind: "jump"; to: number };

/** The jumps that wait to learn where a loop's next pass and its end are. */
type Loop = Record<"break" | "continue", Jump[]>;

export class ScriptCompiler {
  readonly instructions: Instruction[] = [];
  /** What the `print` instructions stand for. */
  readonly statements: Command[] = [];
  readonly pins = new Set<string>();
  private readonly dummies: Operand[] = [];
  private readonly loops: Loop[] = [];
  private scopes = 0;
  private conditions = 0;
  /** `solve_result` is no number, so what reads it is expanded for each of its words. */
  private word = { index: 0, wasRead: false };

  constructor(
    private readonly model: Model,
    private readonly context: Context,
  ) {
    context.solved = createSymbolic(
      model,
      context,
      () => ((this.word.wasRead = true), RESULT_WORDS[this.word.index]),
    );
  }

  private emit(instruction: Instruction): void {
    enforceLimit("instructions", this.instructions.push(instruction), instruction.span);
  }

  compile(commands: readonly Command[]): void {
    for (const command of commands) {
      try {
        this.command(command);
      } catch (error) {
        // A fault under a condition matters only to an instance that gets there.
        const isOwn = !("body" in command) && command.kind !== "branch";
        if (!isRecoverable(error) || error instanceof ShapeError || this.conditions === 0 || !isOwn)
          throw error;
        this.emit({ kind: "fail", reason: error.reason, span: error.span ?? command.span });
      }
    }
  }

  private command(command: Command): void {
    const { span } = command;
    this.context.spend(10, span);
    if (onlyPrints(command)) return this.print(command);
    switch (command.kind) {
      case "solve":
        return this.solve(span);
      case "let":
      case "fix":
      case "unfix":
      case "shift":
        return this.update(command);
      case "branch":
        return this.branch(command);
      case "repeat":
        return this.repeat(command);
      case "for":
        return this.loop(command);
      case "break":
      case "continue":
        return void this.loops.at(-command.levels)![command.kind].push(this.jump(span));
      case "quit":
        return this.emit({ kind: "quit", span });
      case "option":
        return this.emit({
          kind: "option",
          name: command.name,
          parts: optionParts(command, this.scope()),
          span,
        });
      default: {
        const what = /data/.test(command.kind) ? "new data" : command.kind;
        throw new ShapeError(`${what} between solves may change the model's shape`, span);
      }
    }
  }

  private print(command: Command): void {
    const indices = Array.from(this.dummies, (value) =>
      typeof value === "object" ? { parameter: (value as Expr).value } : (value ?? 0),
    );
    this.emit({ kind: "print", statement: this.statements.push(command) - 1, indices, span: command.span });
  }

  /** A variable that is fixed is held at the value that it has now. */
  private solve(span: Span): void {
    const { pins, math } = this.context;
    this.assign(
      new Map([...pins.values()].map(({ held, index }) => [~held, math.graph.variable(index)])),
      span,
    );
    this.emit({ kind: "solve", span });
  }

  private scope(): Scope {
    return { ...this.context.scope(`${SCRIPT_OWNER}${++this.scopes}`), dummies: [...this.dummies] };
  }

  /** The values that `expand` gives, and the random draws that they make each time. */
  private evaluate(expand: (scope: Scope) => readonly Numeric[]): { values: Numeric[]; draws: number[] } {
    const { math, live } = this.context;
    const known = live.list.length;
    const scope = this.scope();
    this.word = { index: 0, wasRead: false };
    let values = [...expand(scope)];
    while (this.word.wasRead && ++this.word.index < RESULT_WORDS.length) {
      const hundreds = math.unary(
        "floor",
        math.div(math.graph.variable(cellLayout(this.model).outcome), 100),
      );
      const holds = math.compare("=", hundreds, this.word.index - 1);
      values = expand({ ...scope, draws: 0 }).map((value, i) => math.select(holds, value, values[i]));
    }
    const draws = live.list
      .slice(known)
      .flatMap(({ name }, i) => (name.startsWith(`${scope.owner} `) ? [known + i] : []));
    return { values, draws };
  }

  private update(command: Change | Of<"shift">): void {
    let first: Updates | undefined;
    const { values, draws } = this.evaluate((scope) => {
      const updates = new Updates(this.model, scope, this.pins);
      if (command.kind === "shift") updates.shift(command);
      else updates.change(command);
      if (`${[...(first ??= updates).values.keys()]}` !== `${[...updates.values.keys()]}`)
        throw new ShapeError("solve_result decides what is assigned here", command.span);
      return [...updates.values.values()];
    });
    const targets = [...first!.values.keys()];
    const checked = [...targets.keys()].filter((i) => targets[i] < 0 && !first!.optional.has(targets[i]));
    this.assign(new Map(targets.map((target, i) => [target, values[i]])), command.span, draws, checked);
  }

  private assign(
    updates: Map<number, Numeric>,
    span: Span,
    draws: number[] = [],
    checked: number[] = [],
  ): void {
    if (updates.size === 0) return;
    this.context.store(updates.size, span);
    const values = [...updates.values()].map((value) => this.context.math.toExpr(value));
    this.emit({ kind: "assign", targets: [...updates.keys()], values, draws, checked, span });
  }

  private jump(span: Span, to: number = NaN, unless?: Numeric, draws?: number[]): Jump {
    const jump: Jump = {
      kind: "jump",
      to,
      span,
      draws,
      unless: unless === undefined ? unless : this.context.math.toExpr(unless),
    };
    this.emit(jump);
    return jump;
  }

  private jumpUnless(condition: ValueNode): Jump {
    const { values, draws } = this.evaluate((scope) => [evaluateNumeric(condition, scope)]);
    return this.jump(condition.span, NaN, values[0], draws);
  }

  private land(jumps: readonly Jump[]): void {
    for (const jump of jumps) jump.to = this.instructions.length;
  }

  private branch({ condition, ifTrue, ifFalse, span }: Of<"branch">): void {
    const test = this.jumpUnless(condition);
    if (test.unless!.op === "constant") {
      this.instructions.pop();
      return this.compile(test.unless!.value !== 0 ? ifTrue : ifFalse);
    }
    this.conditions++;
    this.compile(ifTrue);
    const skips = ifFalse.length > 0 ? [this.jump(span)] : [];
    this.land([test]);
    this.compile(ifFalse);
    this.land(skips);
    this.conditions--;
  }

  /** Compiles one pass of a loop, and gives the jumps that leave the loop. */
  private pass(body: readonly Command[]): Jump[] {
    const loop: Loop = { break: [], continue: [] };
    this.loops.push(loop);
    this.compile(body);
    this.loops.pop();
    this.land(loop.continue);
    return loop.break;
  }

  private repeat({ before, after, body, span }: Of<"repeat">): void {
    const top = this.instructions.length;
    const exits = before ? [this.jumpUnless(before)] : [];
    exits.push(...this.pass(body), ...(after ? [this.jumpUnless(after)] : []));
    this.jump(span, top);
    this.land(exits);
  }

  /** A loop of solves is best compiled once for all passes, and one of assignments pass by pass. */
  private loop(command: Of<"for">): void {
    const ways = [() => this.countThrough(command), () => this.writeOut(command)];
    const [best, other] = holdsSolve(command) ? ways : ways.reverse();
    const { instructions, conditions } = this;
    const [length, depth, indices] = [instructions.length, this.loops.length, this.dummies.length];
    const waiting = this.loops.map((loop) => [loop.break.length, loop.continue.length]);
    try {
      best();
    } catch (error) {
      if (!(error instanceof ShapeError)) throw error;
      [instructions.length, this.loops.length, this.conditions] = [length, depth, conditions];
      this.loops.forEach((loop, i) => ([loop.break.length, loop.continue.length] = waiting[i]));
      try {
        other();
      } catch (second) {
        throw second instanceof ShapeError && !holdsSolve(command) ? error : second;
      }
    }
    this.dummies.length = indices;
  }

  private writeOut(command: Of<"for">): void {
    const { slots, passes } = passesOf(command, this.scope());
    const exits = passes.flatMap((members) => {
      slots.forEach((slot, i) => (this.dummies[slot] = members[i]));
      return this.pass(command.body);
    });
    this.land(exits);
  }

  /** The index of a range is a cell. */
  private countThrough({ indexing, body, span }: Of<"for">): void {
    const [item] = indexing.items;
    const [dummy] = item?.pattern ?? [];
    const range = item?.set;
    if (
      range?.kind !== "range" ||
      indexing.items.length > 1 ||
      indexing.condition ||
      (dummy && dummy.kind !== "index")
    )
      throw new ShapeError("the members of this loop change between solves", span);
    const { math, live } = this.context;
    const { values, draws } = this.evaluate((scope) =>
      [range.from, range.to, range.step].map((node) => (node ? evaluateNumeric(node, scope) : 1)),
    );
    if (values[2] === 0) throw new InputError("the step of a range cannot be 0", span);
    const cell = (name: string): Expr =>
      math.graph.parameter(
        live.state(`${name} of the loop on line ${span.line}, column ${span.column}`, span, 0).index,
      );
    const [from, step, last, pass, index] = ["the start", "the step", "the end", "the pass", "the index"].map(
      cell,
    );
    const passes = math.unary("floor", math.div(math.sub(values[1], values[0]), values[2]));
    const set = (pairs: [Expr, Numeric][]): Map<number, Numeric> =>
      new Map(pairs.map(([to, value]) => [~to.value, value]));
    this.assign(
      set([
        [from, values[0]],
        [step, values[2]],
        [last, passes],
        [pass, 0],
      ]),
      span,
      draws,
      [0, 1, 2],
    );
    const top = this.instructions.length;
    const exit = this.jump(span, NaN, math.compare("<=", pass, last));
    this.assign(
      set([
        [index, math.add(from, math.mul(pass, step))],
        [pass, math.add(pass, 1)],
      ]),
      span,
    );
    if (dummy) this.dummies[dummy.slot] = index;
    const exits = this.pass(body);
    this.jump(span, top);
    this.land([exit, ...exits]);
  }
}
