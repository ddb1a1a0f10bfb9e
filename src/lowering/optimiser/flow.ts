import { literal, local, type Expression, type Place, type Statement } from "../ir.ts";
import { addressOf } from "./addresses.ts";
import { mayOverlap, regionOf, walk } from "./effects.ts";
import { keyOf, toLinear } from "./fold.ts";

/** A value that has been computed already, or that a place in memory is known to hold. */
interface Known {
  readonly value: Expression;
  readonly place?: Place;
}

/** What holds at one point of the code. */
interface Facts {
  readonly variables: Map<string, Expression>;
  readonly known: Map<string, Known>;
  /** The locals whose values follow from the tests on the way here. */
  readonly implied: Map<string, number>;
}

/** A way to a label. Its `moves` are filled in once all ways there are known. */
interface Edge extends Facts {
  readonly moves: Statement[];
}

interface Loop {
  /** The code that the loop will be added to. What does not change in the loop goes there first. */
  readonly before: Statement[];
  readonly written: readonly string[];
  /** What has gone there, by its key. */
  readonly hoisted: Map<string, Expression>;
}

const copyOf = ({ variables, known, implied }: Facts): Facts => ({
  variables: new Map(variables),
  known: new Map(known),
  implied: new Map(implied),
});
const cellsOf = ({ type }: Expression): number => (type === "real2" ? 2 : 1);

/**
 * Writes one function in single-assignment form. It computes nothing twice, remembers what memory holds and what
 * tests have shown, and moves what a loop does not change out of it. Engines do none of this for loads, as any store
 * might hit them.
 */
export class Flow {
  code: Statement[] = [];
  /** Loads of reals since the last store, or since this was cleared. */
  loads = 0;
  /** Conditional jumps so far. */
  forks = 0;
  /** Nothing holds where the code cannot be reached. */
  private facts: Facts | undefined = { variables: new Map(), known: new Map(), implied: new Map() };
  private readonly edges = new Map<string, Edge[]>();
  private readonly loops: Loop[] = [];
  /** How many loops surround each local's definition. */
  private readonly depths = new Map<string, number>();
  /** The operation that gave each computed local its value. */
  private readonly definitions = new Map<string, Expression>();
  /** Whether every round of the innermost loop gets here. */
  private isCertain = false;
  private names = 0;

  get isReachable(): boolean {
    return this.facts !== undefined;
  }

  get variables(): Map<string, Expression> {
    return this.facts!.variables;
  }

  newName(): string {
    return `t${this.names++}`;
  }

  /** Evaluates `value` here, whatever is known. */
  run(value: Expression, depth: number = this.loops.length): Expression {
    const name = this.newName();
    this.depths.set(name, depth);
    (this.loops[depth]?.before ?? this.code).push({ kind: "assign", name, value });
    return local(value.type, name);
  }

  readonly definitionOf = (value: Expression): Expression | undefined =>
    value.kind === "local" ? this.definitions.get(value.name) : undefined;

  readonly depthOf = (value: Expression): number => {
    let deepest = 0;
    walk(
      value,
      (node) => node.kind === "local" && (deepest = Math.max(deepest, this.depths.get(node.name) ?? 0)),
    );
    return deepest;
  };

  /** The value of a load, or of an operation that has no effect. */
  readonly compute = (value: Expression): Expression => {
    const negated = value.kind === "unary" && value.operator === "!" && this.definitionOf(value.operand);
    if (negated && negated.kind === "unary") return this.resolve(negated.operand);
    const key = keyOf(value);
    const { known } = this.facts!;
    if (!known.has(key))
      known.set(key, {
        value: this.define(key, value),
        place: value.kind === "load" ? value.place : undefined,
      });
    return this.resolve(known.get(key)!.value);
  };

  private define(key: string, value: Expression): Expression {
    const place = value.kind === "load" ? value.place : undefined;
    const operation = place ? { ...value, place: this.addressed(place) } : value;
    const depth = Math.max(this.depthOf(operation), this.outermostDepth(value, place));
    const hoisted = this.loops[depth]?.hoisted;
    if (place && !hoisted && value.type.startsWith("real")) this.loads++;
    const result = hoisted?.get(key) ?? this.run(operation, depth);
    hoisted?.set(key, result);
    if (result.kind === "local") this.definitions.set(result.name, value);
    return result;
  }

  private addressed(place: Place): Place {
    return { space: place.space, index: addressOf(place, this), isAddress: true };
  }

  /** What might trap stays behind the tests that guard it, and a load inside the loops that may change it. */
  private outermostDepth(value: Expression, place?: Place): number {
    const isIndexArithmetic =
      value.kind === "binary" && value.type === "u32" && "+-*".includes(value.operator);
    const isSafe = place ? place.index.kind === "literal" : value.kind === "given" || isIndexArithmetic;
    const least = isSafe ? 0 : this.loops.length - Number(this.isCertain);
    const region = place && regionOf(place);
    const writes = ({ written }: Loop): boolean => written.some((other) => mayOverlap(region!, other));
    return place ? Math.max(least, this.loops.findLastIndex(writes) + 1) : least;
  }

  /** A literal in place of a local whose value is implied. */
  resolve(value: Expression): Expression {
    const number = value.kind === "local" ? this.facts!.implied.get(value.name) : undefined;
    return number === undefined ? value : literal(value.type, number);
  }

  assume(condition: Expression, truth: boolean, facts: Facts = this.facts!): void {
    if (condition.kind !== "local") return;
    facts.implied.set(condition.name, Number(truth));
    const test = this.definitionOf(condition);
    if (test?.kind === "unary") this.assume(test.operand, !truth, facts);
    if (test?.kind !== "binary" || test.operator !== "==" || !truth) return;
    const { left, right } = test;
    // Equal reals may still be 0 and −0.
    if (left.kind === "local" && left.type !== "real" && right.kind === "literal")
      facts.implied.set(left.name, right.value);
  }

  store(place: Place, value: Expression): void {
    const { known } = this.facts!;
    const [region, here] = [regionOf(place), toLinear(place.index)];
    for (const [key, entry] of known) {
      if (!entry.place || !mayOverlap(region, regionOf(entry.place))) continue;
      const there = toLinear(entry.place.index);
      const isComparable = place.array === entry.place.array && keyOf(here.base) === keyOf(there.base);
      const isApart =
        here.offset + cellsOf(value) <= there.offset || there.offset + cellsOf(entry.value) <= here.offset;
      if (!(isComparable && isApart)) known.delete(key);
    }
    known.set(keyOf({ kind: "load", type: value.type, place }), { value, place });
    this.code.push({ kind: "store", place: this.addressed(place), value });
    this.loads = 0;
  }

  forget(regions: readonly string[]): void {
    const { known } = this.facts!;
    for (const [key, { place }] of known) {
      if (place && regions.some((region) => mayOverlap(region, regionOf(place)))) known.delete(key);
    }
  }

  jump(label: string, condition?: Expression): void {
    if (!this.facts || (condition?.kind === "literal" && !condition.value)) return;
    const moves: Statement[] = [{ kind: "jump", labels: [label] }];
    const edge = { ...copyOf(this.facts), moves };
    this.edges.get(label)!.push(edge);
    if (condition && condition.kind !== "literal") {
      this.forks++;
      this.assume(condition, true, edge);
      this.assume(condition, false);
      this.code.push({ kind: "if", condition, then: moves, otherwise: [] });
      this.isCertain = false;
    } else {
      this.code.push({ kind: "label", name: "", repeats: false, body: moves });
      this.facts = undefined;
    }
  }

  /** Jumps to one of the labels, to each of which this must be the only way. */
  choose(labels: readonly string[], choice: Expression): void {
    for (const label of new Set(labels)) this.edges.get(label)!.push({ ...copyOf(this.facts!), moves: [] });
    this.code.push({ kind: "jump", labels, choice });
    this.facts = undefined;
    this.isCertain = false;
  }

  /** Writes `body`, whose jumps to its label go on after it. */
  labelled(body: (label: string) => void): void {
    const [name, outer] = [this.newName(), this.code];
    const edges: Edge[] = [];
    this.edges.set(name, edges);
    this.code = [];
    body(name);
    if (edges.length > 0) this.jump(name);
    outer.push({ kind: "label", name, repeats: false, body: this.code });
    this.code = outer;
    if (edges.length > 0) this.facts = this.merge(edges);
  }

  private merge([first, ...others]: readonly Edge[]): Facts {
    const known = [...first.known].filter(([key, entry]) =>
      others.every((edge) => edge.known.get(key)?.value === entry.value),
    );
    const variables = new Map<string, Expression>();
    for (const [variable, value] of first.variables) {
      if (!others.every((edge) => edge.variables.has(variable))) continue;
      variables.set(variable, value);
      if (others.every((edge) => keyOf(edge.variables.get(variable)) === keyOf(value))) continue;
      const name = this.newName();
      this.depths.set(name, this.loops.length);
      for (const edge of [first, ...others])
        edge.moves.unshift({ kind: "assign", name, value: edge.variables.get(variable)! });
      variables.set(variable, local(value.type, name));
    }
    const implied = [...first.implied].filter(([name, number]) =>
      others.every((edge) => edge.implied.get(name) === number),
    );
    return { variables, known: new Map(known), implied: new Map(implied) };
  }

  /** Repeats `body` until it jumps out. It changes at most these variables and regions. */
  repeat(changed: readonly string[], written: readonly string[], body: () => void): void {
    const carriers = changed.map((variable) => this.run(this.variables.get(variable)!));
    const [name, before] = [this.newName(), this.code];
    this.forget(written);
    this.loops.push({ before, written, hoisted: new Map() });
    [this.code, this.isCertain] = [[], true];
    changed.forEach((variable, i) => this.variables.set(variable, this.run(carriers[i])));
    body();
    if (this.facts) {
      carriers.forEach((carrier, i) => {
        if (carrier.kind === "local")
          this.code.push({ kind: "assign", name: carrier.name, value: this.variables.get(changed[i])! });
      });
      this.code.push({ kind: "jump", labels: [name] });
    }
    before.push({ kind: "label", name, repeats: true, body: this.code });
    this.loops.pop();
    [this.code, this.facts, this.isCertain] = [before, undefined, false];
  }
}
