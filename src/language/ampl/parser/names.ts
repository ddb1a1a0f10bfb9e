import { InputError, type Diagnostic, type Span } from "../../../model/source.ts";
import { nearestName } from "../../../model/suggest.ts";
import { enforceLimit } from "../../limits.ts";
import { FUNCTION_NAMES, RESERVED } from "../builtins.ts";
import type { Declaration, Dummy, SetNode } from "../syntax.ts";

/** A place where a name is declared or used. */
export interface Mention {
  readonly span: Span;
  readonly target: Declaration | Dummy;
}

export const KIND_NAMES: Readonly<Record<Declaration["kind"], string>> = {
  set: "set",
  param: "parameter",
  var: "variable",
  constraint: "constraint",
  objective: "objective",
  function: "function",
};

/** Comparing longer names than this costs time and helps nobody. */
const LONGEST_SUGGESTED = 60;

export function didYouMean(name: string, candidates: Iterable<string>): string {
  const nearest = name.length <= LONGEST_SUGGESTED ? nearestName(name, candidates) : undefined;
  return nearest === undefined ? "" : `; did you mean ${nearest}?`;
}

/** The names that the parser has met, over all files of a model. */
export class Names {
  readonly declarations = new Map<string, Declaration>();
  /** The declarations that the statement at hand has used. */
  uses = new Set<Declaration>();
  /** Whether the statement at hand has used `to_come`, `net_in` or `net_out`. */
  placesColumns = false;
  /** How many random functions it has called. */
  randomCalls = 0;
  /** How often a function has called itself. */
  recursions = 0;
  tokens = 0;
  /** How many `solve` commands have been read. */
  solves = 0;
  readonly warnings: Diagnostic[] = [];
  private readonly dummies: Dummy[] = [];
  private slots = 0;
  private lowestSlotUsed = Infinity;

  /** `mentions` is filled for the editor. */
  constructor(readonly mentions?: Mention[]) {}

  beginStatement(): void {
    this.uses = new Set();
    this.placesColumns = false;
    this.randomCalls = 0;
    this.dummies.length = 0;
    this.slots = 0;
  }

  declare<Kind extends Declaration>(declaration: Kind): Kind {
    const { name, span } = declaration;
    refuseReserved(name, span);
    const earlier = this.declarations.get(name);
    if (earlier) {
      const takesData =
        earlier.kind === declaration.kind && (earlier.kind === "param" || earlier.kind === "set");
      const hint = takesData ? '; its values go after "data;"' : "";
      throw new InputError(`${name} is already declared, on line ${earlier.span.line}${hint}`, span);
    }
    enforceLimit("names", this.declarations.set(name, declaration).size, span);
    this.mentions?.push({ span, target: declaration });
    return declaration;
  }

  bind(name: string, span: Span, set?: SetNode): Dummy {
    refuseReserved(name, span);
    const dummy: Dummy = { kind: "index", name, span, set, slot: this.slots++ };
    const count = this.dummies.push(dummy);
    if (!set) enforceLimit("locals", count, span);
    this.mentions?.push({ span, target: dummy });
    return dummy;
  }

  /** Dummies bound while `parse` runs end with it. */
  scoped<Result>(parse: () => Result): Result {
    const outer = this.dummies.length;
    try {
      return parse();
    } finally {
      this.dummies.length = outer;
    }
  }

  /** Tells whether what `parse` reads has the same value wherever it is evaluated. */
  tracked<Result>(parse: () => Result): { result: Result; isClosed: boolean } {
    const { slots, lowestSlotUsed, randomCalls } = this;
    this.lowestSlotUsed = Infinity;
    const result = parse();
    const isClosed = this.lowestSlotUsed >= slots && this.randomCalls === randomCalls;
    this.lowestSlotUsed = Math.min(this.lowestSlotUsed, lowestSlotUsed);
    return { result, isClosed };
  }

  find(name: string): Declaration | Dummy | undefined {
    return this.dummies.findLast((dummy) => dummy.name === name) ?? this.declarations.get(name);
  }

  use(name: string, span: Span): Declaration | Dummy {
    const target = this.find(name);
    if (!target) {
      const known = [...this.dummies.map((dummy) => dummy.name), ...this.declarations.keys()];
      throw new InputError(`${name} is not declared${hintFor(name, known)}`, span);
    }
    if (target.kind === "index") this.lowestSlotUsed = Math.min(this.lowestSlotUsed, target.slot);
    else this.uses.add(target);
    this.mentions?.push({ span, target });
    return target;
  }
}

const HINTS: ReadonlyMap<string, string> = new Map([
  ["pi", '; AMPL has no such constant, but "param pi := 4 * atan(1);" makes one'],
  ["inf", "; did you mean Infinity?"],
  ["infinity", "; did you mean Infinity?"],
]);

function hintFor(name: string, known: readonly string[]): string {
  if (FUNCTION_NAMES.includes(name)) return `; the function is written ${name}(...)`;
  if (/^\d/.test(name)) return '; a product needs a "*"';
  return HINTS.get(name.toLowerCase()) ?? didYouMean(name, known);
}

function refuseReserved(name: string, span: Span): void {
  if (RESERVED.has(name)) throw new InputError(`${name} is a reserved word and cannot be a name`, span);
}
