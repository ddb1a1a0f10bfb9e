/** Statements of a data section (section A.12 of the AMPL book). Each parser starts after the keyword. */
import type { Span } from "../../../model/source.ts";
import { counted } from "../../../model/words.ts";
import {
  arityOf,
  type Command,
  type Datum,
  type Declaration,
  type Member,
  type SetDeclaration,
  type Tuple,
} from "../syntax.ts";
import { subscripted } from "../tuple.ts";
import type { Cursor } from "./cursor.ts";
import {
  acceptTranspose,
  atItem,
  fill,
  memberOf,
  openTemplate,
  parseTable,
  parseTemplate,
  starsIn,
  takeItem,
  takeMembers,
  type Template,
} from "./data-items.ts";
import type { Token } from "./lexer.ts";
import { parseDeclaredName } from "./reference.ts";
import type { SourceText } from "./source-text.ts";

/** Tables are large, so a value's place is worked out only when it is asked for. */
class Cell implements Datum {
  constructor(
    readonly declaration: Declaration,
    readonly tuple: Tuple,
    readonly value: Member,
    private readonly source: SourceText,
    private readonly start: number,
    private readonly end: number,
  ) {}

  get span(): Span {
    return this.source.span(this.start, this.end);
  }
}

function parseTarget(cursor: Cursor, kinds: readonly Declaration["kind"][]): Declaration {
  const token = cursor.peek();
  const target = parseDeclaredName(cursor, kinds);
  if ((target.kind === "param" || target.kind === "set") && target.value) {
    cursor.fail(
      `${target.name} is computed in the model, on line ${target.span.line}; to give it data, declare it with "default"`,
      token,
    );
  }
  return target;
}

function acceptAssignment(cursor: Cursor): boolean {
  return cursor.accept(":=") || cursor.accept("=");
}

export function parseSetData(cursor: Cursor): Command[] {
  const start = cursor.peek();
  const declaration = parseTarget(cursor, ["set"]) as SetDeclaration;
  const { name, dimension = 1 } = declaration;
  const arity = arityOf(declaration);
  if (arity > 0 && !cursor.at("[")) cursor.unexpected(`the subscripts of ${name}`);
  const subscripts = arity > 0 ? parseTemplate(cursor, name, arity) : [];
  if (starsIn(subscripts) > 0) cursor.fail(`each set of ${name} needs a statement of its own`, start);
  const span = cursor.spanFrom(start);

  const members: Tuple[] = [];
  let template = openTemplate(dimension);
  let transposed = false;
  const addMarked = (tuple: Tuple, cell: Token): void => {
    if (cell.text === "+") members.push(tuple);
    else if (cell.text !== "-") cursor.fail('the table of a set holds "+" and "-"', cell);
  };
  while (atItem(cursor) || !cursor.at(";")) {
    if (acceptAssignment(cursor)) continue;
    if (cursor.at("{")) cursor.fail("data lists the members of a set without braces");
    if (acceptTranspose(cursor)) parseTable(cursor, template, (transposed = true), addMarked);
    else if (cursor.at(":")) parseTable(cursor, template, transposed, addMarked);
    else if (cursor.at("(")) {
      const slice = parseTemplate(cursor, name, dimension);
      if (starsIn(slice) === 0) members.push(fill(slice, []));
      else [template, transposed] = [slice, false];
    } else members.push(fill(template, takeMembers(cursor, starsIn(template), `a member of ${name} or ";"`)));
  }
  return [{ kind: "set-data", declaration, tuple: fill(subscripts, []), members, span }];
}

/** Values of parameters, starts of variables and first duals of constraints. */
class ValueReader {
  private readonly values: Datum[] = [];
  private readonly commands: Command[] = [];

  constructor(
    private readonly cursor: Cursor,
    /** The word for "no value here". */
    private readonly omitted: string,
  ) {}

  read(): Command[] {
    const { cursor } = this;
    const start = cursor.peek();
    const fallback = this.readDefault();
    if (cursor.at(":")) while (cursor.accept(":")) this.readColumns(fallback);
    else this.readSingle(fallback);
    return [...this.commands, { kind: "data", values: this.values, span: cursor.spanFrom(start) }];
  }

  private readDefault(): Token | undefined {
    return this.cursor.accept("default") ? takeItem(this.cursor, "a default value") : undefined;
  }

  private readName(): Declaration {
    return parseTarget(this.cursor, ["param", "var", "constraint"]);
  }

  private valueOf(declaration: Declaration, tuple: Tuple, cell: Token): Member {
    const isSymbolic = declaration.kind === "param" && declaration.type === "symbolic";
    if (cell.kind === "number" || isSymbolic) return memberOf(cell);
    return this.cursor.fail(
      `${subscripted(declaration.name, tuple)} must be a number, not "${cell.text}"`,
      cell,
    );
  }

  private addDefault(declaration: Declaration, cell: Token | undefined): void {
    if (!cell) return;
    const value = this.valueOf(declaration, [], cell);
    this.commands.push({ kind: "data-default", declaration, value, span: this.cursor.spanOf(cell) });
  }

  private add(declaration: Declaration, tuple: Tuple, cell: Token): void {
    if (cell.kind === "name" && cell.text === this.omitted) return;
    const value = this.valueOf(declaration, tuple, cell);
    this.values.push(new Cell(declaration, tuple, value, this.cursor.source, cell.start, cell.end));
  }

  /** `name := lists, slices and tables` */
  private readSingle(fallback: Token | undefined): void {
    const { cursor } = this;
    const declaration = this.readName();
    this.addDefault(declaration, this.readDefault() ?? fallback);
    const arity = arityOf(declaration);
    const add = (tuple: Tuple, cell: Token): void => this.add(declaration, tuple, cell);
    let template = openTemplate(arity);
    let transposed = false;
    while (atItem(cursor) || !cursor.at(";")) {
      if (acceptAssignment(cursor)) continue;
      if (cursor.atEnd) cursor.endStatement();
      if (acceptTranspose(cursor)) parseTable(cursor, template, (transposed = true), add);
      else if (cursor.at(":")) parseTable(cursor, template, transposed, add);
      else if (cursor.at("["))
        [template, transposed] = [parseTemplate(cursor, declaration.name, arity), false];
      else {
        const stars = starsIn(template);
        const wanted = `${stars > 0 ? `${counted(stars, "subscript")} and ` : ""}a value of ${declaration.name}`;
        add(fill(template, takeMembers(cursor, stars, wanted)), takeItem(cursor, wanted));
      }
    }
  }

  /** `: set : a b c := rows`, after the first colon. */
  private readColumns(fallback: Token | undefined): void {
    const { cursor } = this;
    const start = cursor.peek();
    const set = cursor.at(":", 1) ? (parseTarget(cursor, ["set"]) as SetDeclaration) : undefined;
    if (set) cursor.next();
    const columns = this.readHeader();
    for (const { declaration } of columns) this.addDefault(declaration, fallback);
    const dimension = starsIn(columns[0].slice);
    if (set && (arityOf(set) > 0 || (set.dimension ?? 1) !== dimension)) {
      cursor.fail(
        `the members of ${set.name} do not fit the subscripts of ${columns[0].declaration.name}`,
        start,
      );
    }

    const members: Tuple[] = [];
    let template = openTemplate(dimension);
    while (atItem(cursor) || cursor.at("[")) {
      if (cursor.at("[")) template = parseTemplate(cursor, columns[0].declaration.name, dimension);
      const wanted = `a row of ${counted(starsIn(template), "subscript")} and ${counted(columns.length, "value")}`;
      const row = fill(template, takeMembers(cursor, starsIn(template), wanted));
      members.push(row);
      for (const { declaration, slice } of columns)
        this.add(declaration, fill(slice, row), takeItem(cursor, wanted));
    }
    if (set)
      this.commands.push({
        kind: "set-data",
        declaration: set,
        tuple: [],
        members,
        span: cursor.spanOf(start),
      });
  }

  private readHeader(): { declaration: Declaration; slice: Template }[] {
    const { cursor } = this;
    const columns: { declaration: Declaration; slice: Template }[] = [];
    do {
      const token = cursor.peek();
      const declaration = this.readName();
      const arity = arityOf(declaration);
      const slice = cursor.at("[") ? parseTemplate(cursor, declaration.name, arity) : openTemplate(arity);
      if (columns.length > 0 && starsIn(slice) !== starsIn(columns[0].slice)) {
        cursor.fail(
          `${declaration.name} and ${columns[0].declaration.name} differ in their number of subscripts`,
          token,
        );
      }
      columns.push({ declaration, slice });
    } while (atItem(cursor));
    if (!acceptAssignment(cursor)) cursor.unexpected('":="');
    return columns;
  }
}

export function parseValueData(cursor: Cursor, omitted: string): Command[] {
  return new ValueReader(cursor, omitted).read();
}
