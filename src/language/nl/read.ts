import type { Expr } from "../../model/expression.ts";
import type { Model, Parameter, Variable } from "../../model/model.ts";
import { InputError, type Diagnostic } from "../../model/source.ts";
import { decodeText } from "../text.ts";
import { openNl, type Header } from "./header.ts";
import { readSegments, type Bounds, type Row, type Segments } from "./segments.ts";

export interface NlNames {
  /** The file's own name, for messages. */
  readonly file?: string;
  /** The text of the .row file: the constraints' names, then the objectives'. */
  readonly row?: string;
  /** The text of the .col file: the variables' names. */
  readonly col?: string;
}

/**
 * Reads a .nl file, text or binary. Variables and constraints keep the file's order. The format has no
 * parameters; in a file that `isSettable`, the value of each fixed variable is one, of the same name.
 */
export function readNl(input: Uint8Array | string, names: NlNames = {}, isSettable: boolean = false): Model {
  const { header, scanner } = openNl(input, names.file);
  const segments = readSegments(scanner, header);
  const { graph, variableSuffixes, scales } = segments;
  const columnNames = readNames(names.col, header.variables, ".col", "variables");
  const rowNames = readNames(names.row, header.constraints, ".row", "constraints");

  const body = (row: Row): Expr => {
    graph.span = row.span;
    return graph.sum([row.nonlinear!, ...row.linear]);
  };
  const sides = ([lower, upper]: Bounds): { lower: Expr; upper: Expr } => ({
    lower: graph.constant(lower),
    upper: graph.constant(upper),
  });
  const parameters: Parameter[] = [];
  const variable = (
    name: string,
    bounds: Bounds,
    i: number,
  ): Pick<Variable, "name" | "lower" | "upper" | "start"> => {
    if (isSettable && bounds[0] === bounds[1]) {
      const value = graph.parameter(parameters.push({ name, source: "value", value: bounds[0] }) - 1);
      return { name, lower: value, upper: value, start: value };
    }
    // IPOPT takes a missing start as the point of the bounds nearest to 0, and scales the problem there.
    const start = segments.starts.get(i) ?? Math.max(bounds[0], Math.min(0, bounds[1]));
    return { name, ...sides(bounds), start: graph.constant(start) };
  };
  const objective = segments.objectives.at(0);
  return {
    variables: segments.variableBounds.map((bounds, i) => ({
      ...variable(columnNames[i] ?? `_svar[${i + 1}]`, bounds, i),
      hasNoStart: !segments.starts.has(i),
      lowerMultiplier: variableSuffixes.get("ipopt_zL_in")?.get(i),
      upperMultiplier: variableSuffixes.get("ipopt_zU_in")?.get(i),
      scale: scales.get("variables")?.get(i),
    })),
    constraints: segments.constraints.map((row, i) => ({
      name: rowNames[i] ?? `_scon[${i + 1}]`,
      span: row.span,
      body: body(row),
      ...sides(segments.constraintBounds[i]),
      dual: segments.duals.get(i),
      scale: scales.get("constraints")?.get(i),
    })),
    objective: objective && {
      name: rowNames[header.constraints] ?? "_sobj[1]",
      span: objective.span,
      sense: objective.maximize ? "maximize" : "minimize",
      body: body(objective),
      scale: scales.get("objectives")?.get(0),
    },
    parameters,
    checks: [],
    drawings: [],
    options: {},
    warnings: warningsOf(header, segments),
  };
}

/** Further lines name objectives or defined variables. */
function readNames(text: string | undefined, count: number, kind: string, things: string): string[] {
  if (text === undefined) return [];
  const names = decodeText(text)
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((name) => name !== "");
  if (names.length < count) {
    throw new InputError(
      `the ${kind} file has ${names.length} names for ${count} ${things}; is it from another model?`,
    );
  }
  return names;
}

function warningsOf(header: Header, segments: Segments): Diagnostic[] {
  const { integerVariables, objectives } = header;
  const messages: string[] = [];
  if (integerVariables > 0) {
    const subject = integerVariables === 1 ? "variable is" : "variables are";
    messages.push(`${integerVariables} integer ${subject} relaxed: the answer may be fractional`);
  }
  if (objectives > 1) messages.push(`the file has ${objectives} objectives; the first is used`);
  if (segments.variableSuffixes.has("sosno") || segments.variableSuffixes.has("sos")) {
    messages.push("special ordered sets (SOS) are ignored");
  }
  return messages.map((message) => ({ message }));
}
