/** Runs a compiled script for one instance. It needs only the model, so it could run in any thread. */
import type { Session } from "../../language/ampl/script/session.ts";
import { enforceLimit } from "../../language/limits.ts";
import { createEvaluator, NO_VARIABLES, type Evaluator } from "../../model/evaluate.ts";
import { Graph, postOrder, type Expr } from "../../model/expression.ts";
import { firstMultipliers, type Model } from "../../model/model.ts";
import type { Options } from "../../model/options.ts";
import { cellLayout, cellsOf, type CellLayout, type Instruction } from "../../model/script.ts";
import { InputError, type Span } from "../../model/source.ts";
import type { Instance } from "../../runtime/backend.ts";
import { normal, uniform } from "../random.ts";
import type { Result } from "../types.ts";
import type { Pilot, Posed } from "./types.ts";

/** From one solve to the next: about a tenth of a second. */
export const MOST_OPERATIONS = 10_000_000;
/** What an instruction costs beside its expressions. */
const OPERATIONS_EACH = 10;

interface Tape {
  readonly evaluate: Evaluator;
  readonly values: Float64Array;
  readonly operations: number;
}

const tapes = new WeakMap<object, Tape>();

function tapeOf(owner: object, roots: () => readonly Expr[]): Tape {
  let tape = tapes.get(owner);
  if (!tape) {
    const list = roots();
    const operations = list.length + postOrder(list).length;
    tapes.set(
      owner,
      (tape = { evaluate: createEvaluator(list), values: new Float64Array(list.length), operations }),
    );
  }
  return tape;
}

function firstCells(model: Model): Expr[] {
  const graph = new Graph();
  const multipliers = firstMultipliers(model).map((value) =>
    typeof value === "number" ? graph.constant(value) : value,
  );
  return [...model.variables.map(({ start }) => start), ...multipliers];
}

function firstNaN(values: Float64Array, places: readonly number[]): number | undefined {
  for (let i = 0; i < places.length; i++) if (Number.isNaN(values[places[i]])) return places[i];
  return undefined;
}

function assign(
  values: Float64Array,
  targets: readonly number[],
  cells: Float64Array,
  parameters: Float64Array,
): void {
  for (let i = 0; i < targets.length; i++) {
    const target = targets[i];
    if (target >= 0) cells[target] = values[i];
    else parameters[~target] = values[i];
  }
}

export interface Setting {
  readonly model: Model;
  readonly seed: number;
  readonly options: Options;
  optionsFor(text: string, span: Span): Options;
}

export class CompiledPilot implements Pilot {
  private readonly at: CellLayout;
  private readonly cells: Float64Array;
  private readonly parameters: Float64Array;
  private readonly number: number;
  private texts: Readonly<Record<string, string>>;
  private options: Options;
  private position = 0;
  private draws = 0;
  private hasSolved = false;
  private hasQuit = false;

  /** With a `session`, the script prints. */
  constructor(
    private readonly setting: Setting,
    instance: Instance,
    private readonly session?: Session,
  ) {
    const { model } = setting;
    this.at = cellLayout(model);
    this.number = instance.number;
    this.parameters = instance.parameters.slice();
    this.cells = new Float64Array(this.at.count);
    tapeOf(model.script!, () => firstCells(model)).evaluate(NO_VARIABLES, this.parameters, this.cells);
    this.cells[this.at.outcome] = -1;
    this.texts = model.script!.options;
    this.options = setting.options;
    session?.begin();
  }

  next(changes?: ReadonlyMap<number, number>): Posed | undefined {
    const { instructions } = this.setting.model.script!;
    for (const [index, value] of changes ?? []) this.parameters[index] = value;
    for (let operations = 0; this.position < instructions.length;) {
      const instruction = instructions[this.position++];
      if (instruction.kind === "solve") return this.pose();
      operations += OPERATIONS_EACH + this.run(instruction);
      if (operations > MOST_OPERATIONS) {
        const most = MOST_OPERATIONS.toLocaleString("en");
        throw new InputError(
          `the script goes past the limit of ${most} operations without a solve`,
          instruction.span,
        );
      }
    }
    if (!this.hasSolved) return this.pose();
    if (this.session && !this.hasQuit) {
      this.session.loadCompiled({ cells: this.cells, parameters: this.parameters });
      this.session.end();
    }
    return undefined;
  }

  accept(result: Result): void {
    cellsOf(this.setting.model, result, this.cells);
  }

  private pose(): Posed {
    const { duals, lowerIn, upperIn, lowerOut } = this.at;
    const cells = this.cells.slice(0, lowerOut);
    const start = {
      variables: cells.subarray(0, duals),
      duals: cells.subarray(duals, lowerIn),
      lowerMultipliers: cells.subarray(lowerIn, upperIn),
      upperMultipliers: cells.subarray(upperIn),
    };
    this.hasSolved = true;
    return {
      instance: { number: this.number, parameters: this.parameters.slice(), start },
      options: this.options,
    };
  }

  /** Returns the number of operations that it took. */
  private run(instruction: Instruction): number {
    const { cells, parameters } = this;
    switch (instruction.kind) {
      case "assign": {
        const { values, operations } = this.evaluate(instruction, instruction.values);
        const { targets, checked, span } = instruction;
        const bad = firstNaN(values, checked);
        if (bad !== undefined) {
          const { name } = this.setting.model.parameters[~targets[bad]];
          throw new InputError(
            `${name} cannot be assigned: a value is missing or no number, or a subscript lies outside its set`,
            span,
          );
        }
        assign(values, targets, cells, parameters);
        return operations;
      }
      case "jump": {
        const test = instruction.unless && this.evaluate(instruction, [instruction.unless]);
        if (!test?.values[0]) this.position = instruction.to;
        return test?.operations ?? 0;
      }
      case "option":
        return this.setOption(instruction);
      case "print":
        this.session?.print(instruction, { cells, parameters });
        return this.session ? OPERATIONS_EACH * 10 : 0;
      case "fail":
        throw new InputError(instruction.reason, instruction.span);
      default:
        [this.position, this.hasQuit] = [Infinity, true];
        return 0;
    }
  }

  private evaluate(instruction: Instruction & { kind: "assign" | "jump" }, roots: readonly Expr[]): Tape {
    const { model, seed } = this.setting;
    for (const index of instruction.draws ?? []) {
      const draw = model.parameters[index].source === "normal" ? normal : uniform;
      this.parameters[index] = draw(seed, this.number, index, 2 * ++this.draws);
    }
    const tape = tapeOf(instruction, () => roots);
    tape.evaluate(this.cells, this.parameters, tape.values);
    return tape;
  }

  private setOption(instruction: Instruction & { kind: "option" }): number {
    const { name, parts, span } = instruction;
    const textOf = (option: string): string => (Object.hasOwn(this.texts, option) ? this.texts[option] : "");
    const text = parts.map((part) => (typeof part === "string" ? part : textOf(part.option))).join("");
    enforceLimit("optionLength", text.length, span);
    this.texts = { ...this.texts, [name]: text };
    if (name === "ipopt_options") this.options = this.setting.optionsFor(text, span);
    this.session?.setOption(name, text, instruction);
    return OPERATIONS_EACH + text.length;
  }
}
