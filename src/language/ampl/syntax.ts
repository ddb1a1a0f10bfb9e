/** The syntax tree. AMPL declares names before their use, so every name in it is already resolved. */
import type { Span } from "../../model/source.ts";
import type { SourceText } from "./parser/source-text.ts";

export type Member = number | string;
export type Tuple = readonly Member[];

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

/** The `i` of `{i in I}` or, without a set, a function's argument or local name. Its slot is unique within its statement. */
export interface Dummy extends Node<"index"> {
  readonly name: string;
  readonly slot: number;
  readonly set?: SetNode;
}

export interface Indexing {
  readonly span: Span;
  readonly items: readonly IndexingItem[];
  readonly condition?: ValueNode;
  readonly dimension: number;
  /** Set for a declaration's indexing that holds a random function. */
  readonly isRandom?: boolean;
}

export interface IndexingItem {
  readonly set: SetNode;
  /** For each component of the set: a new dummy, a value that slices the set, or nothing. */
  readonly pattern: readonly (Dummy | ValueNode | undefined)[];
  /** The set depends on no outer dummy and no random function, so it need not be listed again and again. */
  readonly isClosed?: boolean;
}

export type Comparison = "<" | "<=" | "=" | "!=" | ">=" | ">";
export type Operator = Comparison | "or" | "and" | "&" | "+" | "-" | "less" | "*" | "/" | "div" | "mod" | "^";
export type Reduction = "sum" | "prod" | "min" | "max" | "exists" | "forall";
export type SetOperator = "union" | "diff" | "symdiff" | "inter" | "cross";

export interface Link<Op, Operand> {
  readonly operator: Op;
  readonly operand: Operand;
  /** From the start of the chain to the end of this operand. */
  readonly span: Span;
}

export interface Reference extends Node<"reference"> {
  readonly declaration: Declaration;
  readonly subscripts: readonly ValueNode[];
  readonly suffix?: string;
}

/** A set or `*` runs along several values. */
export type Subscript = ValueNode | SetNode | "*";

/** `x[k,*]`: a vector or matrix of a declaration's members. */
export interface Slice extends Node<"slice"> {
  readonly declaration: Declaration;
  readonly subscripts: readonly Subscript[];
  readonly suffix?: string;
}

/** A call of one of the model's own functions. */
export interface Application extends Node<"apply"> {
  readonly declaration: FunctionDeclaration;
  readonly args: readonly ValueNode[];
}

/** An entry of a list, which an indexing may repeat. */
export interface Repeated<Item> {
  readonly indexing?: Indexing;
  readonly item: Item;
}

/** Operators applied from left to right. A list, so that a sum of many terms is not a deep tree. */
export interface Chain extends Node<"chain"> {
  readonly first: ValueNode;
  readonly links: readonly Link<Operator, ValueNode>[];
}

/** `if … then … else if …` as a list, for the same reason. */
export interface Conditional extends Node<"if"> {
  readonly cases: readonly { readonly condition: ValueNode; readonly value: ValueNode }[];
  readonly otherwise?: ValueNode;
  /** It holds a function's call of itself, so its conditions must be decided while it is expanded. */
  readonly endsRecursion: boolean;
}

export interface Piecewise extends Node<"piecewise"> {
  readonly breakpoints: readonly Repeated<ValueNode>[];
  readonly slopes: readonly Repeated<ValueNode>[];
  readonly argument: ValueNode;
  readonly zero?: ValueNode;
}

export interface SetQuery extends Node<"query"> {
  readonly name: string;
  readonly set: SetNode;
  readonly args: readonly ValueNode[];
}

export type ValueNode =
  | Reference
  | Slice
  | Application
  | (Node<"brackets"> & { readonly rows: readonly (readonly Repeated<ValueNode>[])[] })
  | (Node<"part"> & { readonly operand: ValueNode; readonly subscripts: readonly Subscript[] })
  | (Node<"integrate"> & {
      readonly method: string;
      readonly rate: Application;
      readonly args: readonly ValueNode[];
    })
  | Chain
  | Piecewise
  | SetQuery
  | (Node<"literal"> & { readonly value: Member })
  | (Node<"dummy"> & { readonly dummy: Dummy })
  | (Node<"negate" | "not"> & { readonly operand: ValueNode })
  | Conditional
  | (Node<"reduce"> & {
      readonly operator: Reduction;
      readonly indexing: Indexing;
      readonly operand: ValueNode;
    })
  | (Node<"call"> & { readonly name: string; readonly args: readonly Repeated<ValueNode>[] })
  | (Node<"in"> & { readonly tuple: readonly ValueNode[]; readonly set: SetNode })
  | (Node<"within"> & { readonly subset: SetNode; readonly set: SetNode })
  | (Node<"outcome"> & { readonly name: "solve_result" | "solve_result_num" })
  /** `to_come` or `net_in`: what the declarations of variables and arcs add to this row. */
  | Node<"columns">;

interface SetBase<Kind extends string> extends Node<Kind> {
  /** 0 for `{}`, which fits any. */
  readonly dimension: number;
}

export interface Interval extends SetBase<"interval"> {
  readonly integer: boolean;
  readonly from?: ValueNode;
  readonly to?: ValueNode;
  readonly openBelow?: boolean;
  readonly openAbove?: boolean;
}

export type SetNode =
  | Interval
  | (SetBase<"named"> & { readonly declaration: SetDeclaration; readonly subscripts: readonly ValueNode[] })
  | (SetBase<"range"> & { readonly from: ValueNode; readonly to: ValueNode; readonly step?: ValueNode })
  | (SetBase<"list"> & { readonly tuples: readonly (readonly ValueNode[])[] })
  | (SetBase<"builder"> & { readonly indexing: Indexing })
  | (SetBase<"setof"> & { readonly indexing: Indexing; readonly tuple: readonly ValueNode[] })
  | (SetBase<"combine"> & { readonly first: SetNode; readonly links: readonly Link<SetOperator, SetNode>[] })
  | (SetBase<"union" | "inter"> & { readonly indexing: Indexing; readonly operand: SetNode })
  | (SetBase<"choice"> & {
      readonly condition: ValueNode;
      readonly ifTrue: SetNode;
      readonly ifFalse: SetNode;
    })
  /** `ASCII` and `Display`: all strings and numbers. */
  | SetBase<"everything">;

/** A declaration may refer to itself, so the parser makes it first and then fills it in. */
interface Declared<Kind extends string> extends Node<Kind> {
  readonly name: string;
  readonly indexing?: Indexing;
  /** From `suffix scaling_factor VALUE` in the declaration of a variable, a constraint or an objective. */
  scale?: ValueNode;
  /** The whole statement; `span` is the name. */
  extent: Span;
  readonly uses: Set<Declaration>;
  /** The deepest nesting of its expressions. */
  depth: number;
}

export interface SetDeclaration extends Declared<"set"> {
  dimension?: number;
  isInfinite?: boolean;
  value?: SetNode;
  fallback?: SetNode;
  readonly within: SetNode[];
  order?: { readonly circular: boolean; readonly by?: SetNode; readonly reversed: boolean };
}

export interface ParameterDeclaration extends Declared<"param"> {
  type?: "integer" | "binary" | "symbolic";
  value?: ValueNode;
  fallback?: ValueNode;
  readonly bounds: { readonly operator: Comparison; readonly bound: ValueNode }[];
  readonly within: SetNode[];
}

/** A variable's term in a row that was declared before it: `coeff`, `obj`, `from` or `to`. */
export interface Coefficient {
  readonly row: Reference;
  readonly factor?: ValueNode;
  readonly sign: 1 | -1;
}

export interface VariableDeclaration extends Declared<"var"> {
  type?: "integer" | "binary";
  start?: ValueNode;
  definition?: ValueNode;
  readonly lower: ValueNode[];
  readonly upper: ValueNode[];
  readonly within: SetNode[];
  readonly coefficients: Repeated<Coefficient>[];
}

export interface ConstraintDeclaration extends Declared<"constraint"> {
  /** Two, or three in a double inequality. */
  readonly sides: ValueNode[];
  relation: "<=" | "=" | ">=";
  dual?: ValueNode;
  placesColumns?: boolean;
}

export interface ObjectiveDeclaration extends Declared<"objective"> {
  readonly sense: "minimize" | "maximize";
  body?: ValueNode;
  placesColumns?: boolean;
}

/** `let a := value;`, or `let [a, b] := value;`, which unpacks a vector. */
export interface Local {
  readonly span: Span;
  readonly names: readonly Dummy[];
  readonly unpacks: boolean;
  readonly value: ValueNode;
}

export interface FunctionDeclaration extends Declared<"function"> {
  /** They have the first slots. */
  readonly args: readonly Dummy[];
  readonly locals: Local[];
  body?: ValueNode;
  /** One of the variables, constraints or objectives that it depends on. */
  variable?: Declaration;
}

export type Declaration =
  | FunctionDeclaration
  | SetDeclaration
  | ParameterDeclaration
  | VariableDeclaration
  | ConstraintDeclaration
  | ObjectiveDeclaration;

export interface CheckStatement {
  readonly span: Span;
  readonly indexing?: Indexing;
  readonly condition: ValueNode;
  readonly uses: ReadonlySet<Declaration>;
}

export interface Datum {
  readonly declaration: Declaration;
  readonly tuple: Tuple;
  readonly value: Member;
  readonly span: Span;
}

export interface SetData extends Node<"set-data"> {
  readonly declaration: SetDeclaration;
  readonly tuple: Tuple;
  readonly members: readonly Tuple[];
}

/** Without subscripts, the target of `fix` or `drop` stands for all its members. */
export interface Change extends Node<"let" | "fix" | "unfix" | "drop" | "restore" | "objective"> {
  readonly indexing?: Indexing;
  readonly target: Reference | Slice;
  readonly value?: ValueNode;
  readonly set?: SetNode;
}

/** What is printed or read. An indexed name without subscripts stands for all its members. */
export type ListItem =
  | ValueNode
  | SetNode
  | (Node<"whole"> & { readonly declaration: Declaration; readonly suffix?: string })
  /** `_var`, `_con` and `_obj` stand for all of their kind, and `_varname` and so on for the names. */
  | (Node<"generic"> & { readonly of: string; readonly isName: boolean; readonly suffix?: string })
  | (Node<"items"> & { readonly indexing?: Indexing; readonly items: readonly ListItem[] });

export interface Print extends Node<"print"> {
  readonly style: "display" | "print" | "printf";
  readonly indexing?: Indexing;
  readonly items: readonly ListItem[];
}

/** A word, the value of another option, or an expression. */
export type OptionPart = string | { readonly option: string } | ValueNode;

export type Command =
  | Change
  | Print
  | (Node<"read"> & Pick<Print, "indexing" | "items"> & { readonly file: SourceText })
  | (Node<"shift"> & { readonly declarations: readonly Declaration[]; readonly axis: number })
  /** The conditions are those for going on. */
  | (Node<"repeat"> & {
      readonly before?: ValueNode;
      readonly after?: ValueNode;
      readonly body: readonly Command[];
    })
  /** 1 is the innermost loop. */
  | (Node<"break" | "continue"> & { readonly levels: number })
  | SetData
  | (Node<"data"> & { readonly values: readonly Datum[] })
  | (Node<"data-default"> & { readonly declaration: Declaration; readonly value: Member })
  | (Node<"reset-data" | "update-data"> & { readonly declarations: readonly Declaration[] })
  | (Node<"option"> & { readonly name: string; readonly parts: readonly OptionPart[] })
  | (Node<"for"> & { readonly indexing: Indexing; readonly body: readonly Command[] })
  | (Node<"branch"> & {
      readonly condition: ValueNode;
      readonly ifTrue: readonly Command[];
      readonly ifFalse: readonly Command[];
    })
  | Node<"solve">
  | Node<"quit">;

export interface DrawingStatement {
  /** A goal's text, and whether that is all that could be read of it. */
  readonly says?: string;
  readonly isUnread?: boolean;
  readonly kind: string;
  readonly span: Span;
  readonly indexing?: Indexing;
  readonly position: readonly Repeated<ValueNode>[];
  readonly attributes: ReadonlyMap<string, readonly Repeated<ValueNode>[]>;
  readonly texts: Readonly<Record<string, string>>;
}

/** Whether the set's members can be tested but not listed. */
export function isInfinite(set: SetNode): boolean {
  if (set.kind === "named") return set.declaration.isInfinite ?? false;
  if (set.kind === "combine")
    return (
      isInfinite(set.first) ||
      set.links.some(
        ({ operator, operand }) => operator !== "inter" && operator !== "diff" && isInfinite(operand),
      )
    );
  return set.kind === "everything" || (set.kind === "interval" && !(set.integer && set.from));
}

export function arityOf(declaration: Declaration): number {
  return declaration.indexing?.dimension ?? 0;
}
