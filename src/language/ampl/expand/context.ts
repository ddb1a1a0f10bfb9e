import { Graph, type Expr } from "../../../model/expression.ts";
import type { Check } from "../../../model/model.ts";
import type { Diagnostic, InputError, Span } from "../../../model/source.ts";
import { enforceLimit, LimitError, LIMITS } from "../../limits.ts";
import type { Program } from "../parser/program.ts";
import type { Command, Declaration, Member, ParameterDeclaration, SetNode, Tuple } from "../syntax.ts";
import type { Key } from "../tuple.ts";
import { Arithmetic, type Numeric, type Value } from "./arithmetic.ts";
import { Collocation } from "./collocation.ts";
import { LiveParameters } from "./live.ts";
import type { MemberSet } from "./member-set.ts";
import { Memo, type Cache } from "./memo.ts";
import type { Spline } from "./spline.ts";
import type { Operand } from "./tensor.ts";

/** A step is the evaluation of one number or name. Other work is counted in steps of about the same time. */
const STEPS_PER_LOOKUP = 6;
const STEPS_PER_UNWINDING = 3000;

export interface Given<Content> {
  readonly tuple: Tuple;
  readonly value: Content;
  readonly span: Span;
}

/** What the caller asks for one value of a parameter. It wins over all that the text says. */
export interface Override {
  readonly tuple: Tuple;
  readonly value?: Member;
  /** Present if it varies by instance: the caller's spelling of its name. */
  readonly column?: string;
}

/** All that is known of one declared name, by subscripts. */
export class Entity {
  /** From data and `let`: a parameter's values, a variable's starts, a constraint's duals. */
  readonly given = new Map<Key, Given<Value>>();
  readonly givenSets = new Map<Key, Given<MemberSet>>();
  readonly overrides = new Map<Key, Override>();
  readonly values: Cache<Value> = new Map();
  readonly derived: Cache<Value> = new Map();
  readonly sets: Cache<MemberSet> = new Map();
  /** A function's, by its arguments, and how much they count towards what is kept in memory. */
  readonly results: Cache<Operand> = new Map();
  resultsStored = 0;
  /** Fixed variables; dropped constraints and objectives. */
  readonly withheld = new Set<Key>();
  /** From `let x.name := ...`. */
  readonly suffixes = new Map<string, Map<Key, Numeric>>();
  /** The terms that variables and arcs add to its rows. */
  readonly columns = new Map<Key, Numeric[]>();
  /** Where its members are among the model's variables, constraints or parameters. */
  cells = new Map<Key, { readonly tuple: Tuple; readonly index: number }>();
  readonly dependents: Entity[] = [];
  dataDefault?: Member;
  /** After `update data`, new data may replace the old. */
  isUpdatable = false;
  /** Whether anything may have been computed from it since it last changed. */
  isRead = false;
  isAssigned = false;
  isDragged = false;
  /** A script assigns it between solves. */
  isState = false;
  /** Its values come from a solve, and may be those of members that are no more. */
  mayOutlive = false;
}

/** What commands can ask of the last solve. */
export interface Solved {
  outcome(name: "solve_result" | "solve_result_num"): Value;
  /** Gives nothing for what does not depend on the solve. */
  lookUp(declaration: Declaration, tuple: Tuple, suffix: string | undefined, span: Span): Value | undefined;
}

/** A variable that a script may fix and free: its index, and those of the parameters that hold it. */
export interface Pin {
  readonly index: number;
  readonly isFixed: number;
  readonly held: number;
}

/** The dummies' values while one statement, or one member of a declaration, is evaluated. */
export interface Scope {
  readonly context: Context;
  readonly dummies: Operand[];
  /** The name and subscripts of what is being evaluated. They name its random draws. */
  readonly owner: string;
  readonly tuple: Tuple;
  draws: number;
  /** The value of `to_come`. */
  columns?: Numeric;
  /** How many calls of functions lead here. */
  readonly calls?: number;
}

/** The state of a model while its commands run and it is expanded. */
export class Context {
  /** What is to be differentiated by. Without a tuple, it is every entry. */
  readonly shifts: { written: string; declaration: ParameterDeclaration; tuple?: Tuple }[] = [];
  readonly math = new Arithmetic(new Graph());
  readonly live = new LiveParameters(this);
  readonly memo = new Memo((span) => this.spend(STEPS_PER_UNWINDING, span));
  readonly checks: Check[] = [];
  /** By name, the values of parameters that call a random function themselves. */
  readonly drawn = new Map<string, Value>();
  /** The nodes max(a, 0) of piecewise-linear terms. */
  readonly hinges = new Set<Expr>();
  /** The square roots that `norm` has taken. */
  readonly norms = new Set<Expr>();
  /** The comparisons at which the pieces of a smooth function meet. */
  readonly seams = new Set<Expr>();
  /** Fitted splines, by their knots and values. */
  readonly splines = new Map<string, Spline>();
  readonly collocation = new Collocation(this);
  /** Sets that are written out in an indexing, until any data change. */
  readonly closedSets = new Map<SetNode, MemberSet>();
  readonly warnings: Diagnostic[];
  readonly options = new Map<string, { readonly value: string; readonly span: Span }>();
  objective?: { readonly declaration: Declaration; readonly tuple: Tuple };
  /** While commands run a variable stands for its current value; afterwards for itself. */
  isSymbolic = false;
  /** From the first solve on, what is assigned is a plain number, and wins over the caller's settings. */
  isScripting = false;
  hasQuit = false;
  solved?: Solved;
  /** Runs `print`, `read` and `shift`. */
  runExtra?: (command: Command, scope: Scope) => void;
  /** Without it, nothing is printed. */
  onPrintFault?: (error: InputError) => void;
  readonly pins = new Map<string, Pin>();
  readonly entities = new Map<Declaration, Entity>();
  private stepsLeft: number = LIMITS.steps.most;
  private stored = 0;

  constructor(
    public program: Program,
    readonly seed: number,
  ) {
    this.warnings = [...program.warnings];
    const stages = [program, ...new Set(program.stages.values())];
    for (const declaration of new Set(stages.flatMap(({ declarations }) => [...declarations.values()]))) {
      for (const used of declaration.uses) this.entity(used).dependents.push(this.entity(declaration));
    }
  }

  entity(declaration: Declaration): Entity {
    let entity = this.entities.get(declaration);
    if (!entity) this.entities.set(declaration, (entity = new Entity()));
    return entity;
  }

  read(declaration: Declaration): Entity {
    const entity = this.entity(declaration);
    entity.isRead = true;
    return entity;
  }

  scope(owner: string, tuple: Tuple = []): Scope {
    return { context: this, dummies: [], owner, tuple, draws: 0 };
  }

  allowSteps(steps: number): void {
    this.stepsLeft = steps + STEPS_PER_LOOKUP * this.math.lookups;
  }

  spend(steps: number, span: Span): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < STEPS_PER_LOOKUP * this.math.lookups) throw new LimitError("steps", span);
    if (this.math.graph.size > LIMITS.operations.most) throw new LimitError("operations", span);
  }

  /** Counts values that are kept in memory. */
  store(count: number, span: Span): void {
    this.stored += count;
    enforceLimit("stored", this.stored, span);
  }

  /** The text at `span` on one line, cut short if it is long. */
  quote(span: Span): string {
    const source = this.program.sources.find(({ name }) => name === span.file)!;
    const text = source.slice(span).slice(0, 500).replace(/#.*/g, "").replace(/\s+/g, " ");
    return text.length > 80 ? `${text.slice(0, 77)}...` : text;
  }

  warn(message: string, span?: Span): void {
    this.warnings.push({ message, span });
  }

  /** Drops what was computed from `changed`, and its own value at `key`, or all its values. */
  invalidate(changed: Entity, span: Span, key?: Key): void {
    this.forgetClosedSets();
    if (key === undefined) this.forget(changed);
    else {
      this.stored -= Number(changed.values.delete(key)) + (changed.sets.get(key)?.stored ?? 0);
      changed.sets.delete(key);
      this.forgetDerived(changed);
    }
    if (!changed.isRead) return;
    changed.isRead = false;
    this.spend(changed.dependents.length, span);
    const stale = new Set(changed.dependents);
    for (const entity of stale) {
      this.spend(5 + entity.dependents.length, span);
      this.forget(entity);
      for (const dependent of entity.dependents) stale.add(dependent);
    }
  }

  /** From here on a variable stands for itself. What has shaped the model folds when it is computed again. */
  becomeSymbolic(): void {
    this.forgetAll();
    this.isSymbolic = true;
  }

  forgetAll(): void {
    for (const entity of this.entities.values()) this.forget(entity);
    this.forgetClosedSets();
  }

  private forgetClosedSets(): void {
    if (this.closedSets.size === 0) return;
    for (const set of this.closedSets.values()) this.stored -= set.stored;
    this.closedSets.clear();
  }

  private forget(entity: Entity): void {
    this.forgetDerived(entity);
    if (entity.values.size + entity.sets.size === 0) return;
    this.stored -= entity.values.size;
    for (const set of entity.sets.values()) this.stored -= set?.stored ?? 0;
    entity.values.clear();
    entity.sets.clear();
  }

  private forgetDerived(entity: Entity): void {
    const { derived, results } = entity;
    this.stored -= derived.size + entity.resultsStored;
    entity.resultsStored = 0;
    if (derived.size > 0) derived.clear();
    if (results.size > 0) results.clear();
  }
}
