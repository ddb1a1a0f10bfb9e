/**
 * Runs commands word by word for one instance, as AMPL does. That is slow, but knows no limits of form: it does all
 * the printing, and the whole of a script that changes the model's shape.
 */
import { createEvaluator } from "../../../model/evaluate.ts";
import type { Model } from "../../../model/model.ts";
import { cellLayout, type Instruction } from "../../../model/script.ts";
import { InputError, type Diagnostic } from "../../../model/source.ts";
import { LIMITS } from "../../limits.ts";
import { drain, runCommand, runSection } from "../expand/commands.ts";
import { Context, type Entity, type Scope } from "../expand/context.ts";
import { expandProblem, prepare } from "../expand/model.ts";
import type { AmplSettings } from "../expand/settings.ts";
import type { Program } from "../parser/program.ts";
import type { Sections } from "../sections.ts";
import type { Command, Declaration } from "../syntax.ts";
import { addExtras } from "./extras.ts";
import { keepDeclared } from "./keep.ts";
import { limitPrinting } from "./printf.ts";
import { createSolved, createSymbolic, RESULT_WORDS } from "./solved.ts";

/** A model, and where each member of the text's names lies in it. */
export interface Expansion {
  readonly model: Model;
  readonly cells: ReadonlyMap<Declaration, Entity["cells"]>;
}

export function expansionOf(model: Model, context: Context): Expansion {
  return {
    model,
    cells: new Map([...context.entities].map(([declaration, { cells }]) => [declaration, cells])),
  };
}

/** What `compile` leaves of a text for its sessions. */
export interface Reading extends Expansion {
  readonly program: Program;
  readonly settings: AmplSettings;
  /** What the `print` instructions stand for. */
  readonly statements: readonly Command[];
  readonly prints: boolean;
}

export interface Listener {
  write(text: string): void;
  warn(warning: Diagnostic): void;
}

/** The numbers of one instance at one moment. */
export interface State {
  readonly cells: Float64Array;
  readonly parameters: Float64Array;
}

export class Session {
  private readonly context: Context;
  private readonly sections: Sections;
  private readonly actual = new Map<string, number>();
  private printed = 0;

  constructor(
    private readonly reading: Reading,
    instance: { readonly number: number; readonly parameters: Float64Array },
    instances: number,
    private readonly listener?: Listener,
  ) {
    const { program, settings } = reading;
    this.actual.set("instance", instance.number).set("instances", instances);
    this.setParameters(reading.model, instance.parameters);
    // The draws that the model does not hold differ between instances too.
    this.context = this.createContext(program, (settings.seed ?? 0) + instance.number / 2 ** 24);
    this.sections = prepare(this.context, settings);
    addExtras(this.context, listener && ((text) => this.write(text)));
    this.context.onPrintFault = listener && ((error) => this.warn(error));
  }

  /** Runs what stands before the first solve. */
  begin(): void {
    drain(runSection(this.sections.before, this.context));
    this.context.isScripting = true;
  }

  /** Runs the script itself, and gives the model that stands at each solve. */
  *solves(): Generator<Expansion, void> {
    const { solving, before } = this.sections;
    let hasSolved = false;
    for (const command of runSection(solving, this.context, before)) {
      hasSolved = true;
      yield this.expand(command);
    }
    if (!hasSolved) yield this.expand(solving[0]);
  }

  /** Runs a compiled script's statement. */
  print({ statement, indices }: Instruction & { kind: "print" }, state: State): void {
    this.loadCompiled(state);
    const dummies = indices.map((index) =>
      typeof index === "object" ? state.parameters[index.parameter] : index,
    );
    this.run(this.reading.statements[statement], { ...this.context.scope(`print ${this.printed}`), dummies });
  }

  setOption(name: string, value: string, { span }: Instruction): void {
    this.context.options.set(name, { value, span });
  }

  /** Runs what follows the last solve. Nothing there can fail the instance. */
  end(): void {
    if (!this.listener || this.context.hasQuit) return;
    this.context.allowSteps(LIMITS.steps.most);
    this.sections.after.forEach((command, i) => this.run(command, this.context.scope(`last ${i}`)));
  }

  setParameters(model: Model, parameters: Float64Array): void {
    model.parameters.forEach(
      ({ name, source }, i) => source !== "state" && this.actual.set(name, parameters[i]),
    );
  }

  loadCompiled(state: State): void {
    this.setParameters(this.reading.model, state.parameters);
    this.load(this.reading, state);
  }

  /** Gives the variables, the duals and what a script has assigned the values of `state`. */
  load({ model, cells: places }: Expansion, { cells, parameters }: State): void {
    const { context } = this;
    const at = cellLayout(model);
    for (const [declaration, members] of places) {
      const entity = context.entity(declaration);
      const { kind, span } = declaration;
      entity.cells = members;
      for (const suffix of ["ipopt_zL_in", "ipopt_zU_in"]) entity.suffixes.get(suffix)?.clear();
      for (const [key, { tuple, index }] of members) {
        const value = kind === "param" ? parameters[index] : cells[(kind === "var" ? 0 : at.duals) + index];
        if (kind === "param" && Number.isNaN(value)) continue;
        entity.overrides.delete(key);
        entity.given.set(key, { tuple, value, span });
      }
    }
    const kept = cells.slice();
    context.solved = createSolved(model, context, {
      cell: (index) => kept[index],
      value: (expression) => createEvaluator([expression])(kept, parameters)[0],
      word: () => RESULT_WORDS[Math.floor(kept[at.outcome] / 100) + 1],
    });
    context.forgetAll();
    context.allowSteps(LIMITS.steps.most);
  }

  private createContext(program: Program, seed: number): Context {
    const context = new Context(program, seed);
    context.live.actual = this.actual;
    return context;
  }

  /** The model as it now stands, expanded in a context of its own. */
  private expand(command: Command): Expansion {
    const { context } = this;
    const { program, settings } = this.reading;
    const fork = this.createContext(program, context.seed);
    const plain = <Other>(value: Other | Parameters<Context["live"]["preview"]>[0]): Other | number =>
      typeof value === "object" ? context.live.preview(value as never, command.span) : value;
    for (const [declaration, entity] of context.entities) {
      const copy = fork.entity(declaration);
      for (const [key, given] of entity.given)
        copy.given.set(key, { ...given, value: plain<string>(given.value) });
      for (const [key, set] of entity.givenSets) copy.givenSets.set(key, set);
      for (const [key, override] of entity.overrides) copy.overrides.set(key, override);
      for (const key of entity.withheld) copy.withheld.add(key);
      for (const [suffix, values] of entity.suffixes)
        copy.suffixes.set(suffix, new Map([...values].map(([key, value]) => [key, plain<number>(value)])));
      Object.assign(copy, {
        dataDefault: entity.dataDefault,
        isAssigned: entity.isAssigned,
        isDragged: entity.isDragged,
      });
      this.carrySolved(declaration, entity, copy, fork);
    }
    for (const [name, option] of context.options) fork.options.set(name, option);
    fork.objective = context.objective;
    const model = expandProblem(fork, command);
    fork.solved = createSymbolic(model, fork);
    const kept = settings.keep && keepDeclared(settings.keep, program.declarations, fork);
    return expansionOf({ ...model, kept }, fork);
  }

  /** The last solve's multipliers start the next. Its values may belong to members that are no more. */
  private carrySolved(declaration: Declaration, entity: Entity, copy: Entity, fork: Context): void {
    if (declaration.kind !== "var" && declaration.kind !== "constraint") return;
    copy.mayOutlive = true;
    for (const suffix of declaration.kind === "var" ? ["ipopt_zL_in", "ipopt_zU_in"] : []) {
      const values = copy.suffixes.get(suffix) ?? new Map();
      for (const [key, { tuple }] of entity.cells) {
        if (!values.has(key))
          values.set(key, this.context.solved!.lookUp(declaration, tuple, suffix, declaration.span));
      }
      fork.entity(declaration).suffixes.set(suffix, values);
    }
  }

  private run(command: Command, scope: Scope): void {
    this.attempt(() => drain(runCommand(command, scope)));
  }

  /** Makes a warning of a fault in `work`. */
  attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.warn(error);
    }
  }

  private warn({ reason, span }: InputError): void {
    this.listener?.warn({ message: `this is not run: ${reason}`, span });
  }

  private write(text: string): void {
    limitPrinting((this.printed += text.length));
    this.listener!.write(text);
  }
}
