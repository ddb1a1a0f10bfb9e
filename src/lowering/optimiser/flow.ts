import { local, type Expression, type Place, type Statement } from "../ir.ts";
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
}

/** A way to a label. Its `moves` are filled in once all ways there are known. */
interface Edge extends Facts {
  readonly moves: Statement[];
}

interface Loop {
  /** The code that the loop will be added to. What does not change in the loop goes there first. */
  readonly before: Statement[];
  readonly written: readonly string[];
}

const copyOf = ({ variables, known }: Facts): Facts => ({
  variables: new Map(variables),
  known: new Map(known),
});
const cellsOf = ({ type }: Expression): number => (type === "real2" ? 2 : 1);

/**
 * Writes one function in single-assignment form. It computes nothing twice, remembers what memory holds, and
 * moves what a loop does not change out of it. Engines do none of this for loads, as any store might hit them.
 */
export class Flow {
  code: Statement[] = [];
  /** Loads since the last store. */
  loads = 0;
  /** Nothing holds where the code cannot be reached. */
  private facts: Facts | undefined = { variables: new Map(), known: new Map() };
  private readonly edges = new Map<string, Edge[]>();
  private readonly loops: Loop[] = [];
  /** How many loops surround each local's definition. */
  private readonly depths = new Map<string, number>();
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

  /** The value of a load, or of an operation that has no effect. */
  readonly compute = (value: Expression): Expression => {
    const key = keyOf(value);
    const { known } = this.facts!;
    if (!known.has(key)) {
      const place = value.kind === "load" ? value.place : undefined;
      const depth = this.outermostDepth(value, place);
      if (place && depth === this.loops.length) this.loads++;
      known.set(key, { value: this.run(value, depth), place });
    }
    return known.get(key)!.value;
  };

  /** Only a load from a fixed place is sure not to trap, so all else stays behind the tests that guard it. */
  private outermostDepth(value: Expression, place?: Place): number {
    let least = 0;
    walk(
      value,
      (node) => node.kind === "local" && (least = Math.max(least, this.depths.get(node.name) ?? 0)),
    );
    if (place?.index.kind !== "literal") least = Math.max(least, this.loops.length - Number(this.isCertain));
    const region = place && regionOf(place);
    const writes = ({ written }: Loop): boolean => written.some((other) => mayOverlap(region!, other));
    return place ? Math.max(least, this.loops.findLastIndex(writes) + 1) : least;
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
    this.code.push({ kind: "store", place, value });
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
    this.edges.get(label)!.push({ ...copyOf(this.facts), moves });
    if (condition && condition.kind !== "literal") {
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
      others.every((edge) => edge.known.get(key) === entry),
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
    return { variables, known: new Map(known) };
  }

  /** Repeats `body` until it jumps out. It changes at most these variables and regions. */
  repeat(changed: readonly string[], written: readonly string[], body: () => void): void {
    const carriers = changed.map((variable) => this.run(this.variables.get(variable)!));
    const [name, before] = [this.newName(), this.code];
    this.forget(written);
    this.loops.push({ before, written });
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
