import type { Expr, Graph } from "../../model/expression.ts";
import type { Span } from "../../model/source.ts";
import { quote } from "../text.ts";
import { ExpressionReader } from "./expression.ts";
import type { Header } from "./header.ts";
import type { Scanner } from "./scanner.ts";

/** A constraint's body or an objective, which the file gives in two parts. */
export interface Row {
  nonlinear?: Expr;
  linear: Expr[];
  maximize?: boolean;
  span?: Span;
}

export type Bounds = readonly [lower: number, upper: number];

/** All that follows the header. Values that a file may leave out are kept by index. */
export interface Segments {
  readonly graph: Graph;
  readonly constraints: readonly Row[];
  readonly objectives: readonly Row[];
  variableBounds: readonly Bounds[];
  constraintBounds: readonly Bounds[];
  starts: ReadonlyMap<number, number>;
  duals: ReadonlyMap<number, number>;
  readonly variableSuffixes: Map<string, ReadonlyMap<number, number>>;
  /** The suffix `scaling_factor`, by what it is on, as "constraints". */
  readonly scales: Map<string, ReadonlyMap<number, number>>;
}

export function readSegments(scanner: Scanner, header: Header): Segments {
  const reader = new ExpressionReader(scanner, header);
  const rows = (length: number): Row[] => Array.from({ length }, () => ({ linear: [] }));
  const segments: Segments = {
    graph: reader.graph,
    constraints: rows(header.constraints),
    objectives: rows(header.objectives),
    variableBounds: [],
    constraintBounds: [],
    starts: new Map(),
    duals: new Map(),
    variableSuffixes: new Map(),
    scales: new Map(),
  };
  while (!scanner.atEnd()) readSegment(scanner, header, reader, segments);
  checkComplete(scanner, header, segments);
  return segments;
}

function readSegment(scanner: Scanner, header: Header, reader: ExpressionReader, segments: Segments): void {
  const letter = scanner.letter();
  reader.graph.span = scanner.span();
  const row = (): Row =>
    letter === "C" || letter === "J"
      ? segments.constraints[scanner.index(header.constraints, "constraints")]
      : segments.objectives[scanner.index(header.objectives, "objectives")];
  switch (letter) {
    case "C":
    case "O": {
      const target = row();
      if (target.nonlinear) scanner.refuse(`this ${letter} segment comes twice`);
      target.span = reader.graph.span;
      if (letter === "O") target.maximize = scanner.integer() !== 0;
      target.nonlinear = reader.expression();
      break;
    }
    case "J":
    case "G":
      row().linear = reader.linearTerms(scanner.count());
      break;
    case "V":
      reader.definedVariable();
      break;
    case "b":
      segments.variableBounds = Array.from({ length: header.variables }, () => readBounds(scanner));
      break;
    case "r":
      segments.constraintBounds = Array.from({ length: header.constraints }, () => readBounds(scanner));
      break;
    case "x":
      segments.starts = readValues(scanner, scanner.count(), header.variables, "variables");
      break;
    case "d":
      segments.duals = readValues(scanner, scanner.count(), header.constraints, "constraints");
      break;
    case "k":
    case "K":
      for (let left = scanner.count(); left > 0; left--) scanner.integer();
      break;
    case "S":
      readSuffix(scanner, header, segments);
      break;
    case "F":
    case "L":
      return scanner.refuse(
        `${letter === "F" ? "external functions" : "logical constraints"} are not supported`,
      );
    default:
      scanner.refuse(`expected the letter of a segment, found ${quote(letter)}`);
  }
}

function readBounds(scanner: Scanner): Bounds {
  const kind = scanner.letter();
  switch (kind) {
    case "0":
      return [scanner.real(), scanner.real()];
    case "1":
      return [-Infinity, scanner.real()];
    case "2":
      return [scanner.real(), Infinity];
    case "3":
      return [-Infinity, Infinity];
    case "4": {
      const value = scanner.real();
      return [value, value];
    }
    case "5":
      return scanner.refuse("complementarity constraints are not supported");
    default:
      return scanner.refuse(`expected a kind of bound from 0 to 4, found ${quote(kind)}`);
  }
}

function readValues(
  scanner: Scanner,
  count: number,
  size: number,
  things: string,
  whole: boolean = false,
): Map<number, number> {
  const values = new Map<number, number>();
  for (let i = 0; i < count; i++) {
    values.set(scanner.index(size, things), whole ? scanner.integer() : scanner.real());
  }
  return values;
}

/** The kind's two low bits say what the suffix is on; the next says that its values are real. */
function readSuffix(scanner: Scanner, header: Header, segments: Segments): void {
  const kind = scanner.count();
  const count = scanner.count();
  const name = scanner.name();
  const size = [header.variables, header.constraints, header.objectives, 1][kind & 3];
  const things = ["variables", "constraints", "objectives", "problems"][kind & 3];
  const values = readValues(scanner, count, size, things, (kind & 4) === 0);
  if (things === "variables") segments.variableSuffixes.set(name, values);
  if (name === "scaling_factor") segments.scales.set(things, values);
}

/** A file cut between two segments would otherwise pass for another problem. */
function checkComplete(scanner: Scanner, header: Header, segments: Segments): void {
  const { constraints, objectives } = segments;
  const entries = (rows: readonly Row[]): number => rows.reduce((sum, row) => sum + row.linear.length, 0);
  const lacks = {
    "a C segment for each constraint": constraints.some((row) => !row.nonlinear),
    "an O segment for each objective": objectives.some((row) => !row.nonlinear),
    "the variables' bounds (b)": segments.variableBounds.length < header.variables,
    "the constraints' bounds (r)": segments.constraintBounds.length < header.constraints,
    "some of the Jacobian's entries (J)": entries(constraints) < header.jacobianEntries,
    "some of the gradient's entries (G)": entries(objectives) < header.gradientEntries,
  };
  for (const [part, missing] of Object.entries(lacks)) {
    if (missing) scanner.refuse(`the file ends without ${part}; was it cut short?`);
  }
}
