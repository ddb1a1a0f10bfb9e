import type { Span } from "../model/source.ts";
import {
  BUILTINS,
  EVERY_PHASE,
  headerFields,
  type Block,
  type Expression,
  type Header,
  type Kernel,
  type Loop,
  type Place,
  type Routine,
  type Statement,
  type Type,
} from "./ir.ts";
import { PAIR_EPSILON, toPair } from "./pairs.ts";

export interface WgslLine {
  readonly text: string;
  readonly spans: readonly Span[];
}

const OPERATORS: Readonly<Record<string, string>> = {
  "+": "Add",
  "-": "Sub",
  "*": "Mul",
  "/": "Div",
  "<": "Less",
  "<=": "LessEqual",
  ">": "Greater",
  ">=": "GreaterEqual",
  "==": "Equal",
  "!=": "NotEqual",
};
const BUFFERS = {
  slot: "slots",
  table: "tables",
  constant: "constants",
  queue: "queue",
  workgroup: "nearby",
} as const;
/** Built-ins that shaders/real/ defines under the same name, or that WGSL has. */
const SAME_NAME = /^(sync\w*|agree|\w+OverLanes|drawTicket|readCounter|select)$/;

export function headerToWgsl(header: Header): string {
  const members = headerFields(header).map((name) => `  ${name}: u32,`);
  return ["struct Header {", ...members, "}"].join("\n");
}

/** WGSL in which `real` is a pair of f32 and each of its operators a call. */
export function routineToWgsl({ name, parameters, returns, body }: Routine): WgslLine[] {
  const list = parameters.map((parameter) => `${parameter.name}: ${parameter.type}`).join(", ");
  const result = returns === "void" ? "" : ` -> ${returns}`;
  return braced(`fn ${name}(${list})${result}`, body, []);
}

export function wgslTextOf(routine: Routine): string {
  return routineToWgsl(routine)
    .map(({ text }) => text)
    .join("\n");
}

/** One workgroup works on one slot. `callees` is the text of the functions that the kernel reaches. */
export function kernelToWgsl({ name, phase }: Kernel, callees: string): string {
  const fields = new Set(["header.zero", ...(callees.match(/header\.\w+/g) ?? [])]);
  return [
    "@compute @workgroup_size(LANES)",
    "fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) index: u32) {",
    "  enterSlot(group.x, index);",
    `  readAhead(${[...fields].join(" | ")});`,
    phase === EVERY_PHASE ? `  ${name}();` : `  if (nextPhaseIs(${phase}u)) { ${name}(); }`,
    "}",
  ].join("\n");
}

function enclosed(head: string, lines: readonly WgslLine[], spans: readonly Span[]): WgslLine[] {
  const inner = lines.map((line) => ({ ...line, text: `  ${line.text}` }));
  return [{ text: `${head} {`.trimStart(), spans }, ...inner, { text: "}", spans: [] }];
}

function braced(head: string, body: Block, spans: readonly Span[]): WgslLine[] {
  return enclosed(head, body.flatMap(statement), spans);
}

/**
 * A loop tests its condition at its end. Drivers for hardware turn it so themselves, but SwiftShader leaves a
 * loop nowhere else, and would run the body once more with every lane masked. The first test is an exit too, and
 * no `if` around the loop: from a loop whose only exit is its end, SwiftShader loses the values of the lanes that
 * leave early.
 */
function loop({ init, condition, next, body }: Loop, spans: readonly Span[]): WgslLine[] {
  const test = expression(condition);
  const ending = [...(next ? statement(next) : []), { text: `break if !${test};`, spans }];
  const round = [
    { text: "if (!isLoopEntered) { break; }", spans },
    ...body.flatMap(statement),
    ...enclosed("continuing", ending, spans),
  ];
  const start = [...(init ? statement(init) : []), { text: `let isLoopEntered = ${test};`, spans }];
  return enclosed("", [...start, ...enclosed("loop", round, spans)], spans);
}

function statement(node: Statement): WgslLine[] {
  const spans = node.spans ?? [];
  if (node.kind === "if") {
    const lines = braced(`if (${expression(node.condition)})`, node.then, spans);
    return node.otherwise.length === 0
      ? lines
      : [...lines.slice(0, -1), ...braced("} else", node.otherwise, spans)];
  }
  if (node.kind === "for") return loop(node, spans);
  return [{ text: `${simpleStatement(node)};`, spans }];
}

function simpleStatement(node: Statement): string {
  switch (node.kind) {
    case "declare":
      return `${node.mutable ? "var" : "let"} ${node.name} = ${expression(node.value)}`;
    case "assign":
      return `${node.name} = ${expression(node.value)}`;
    case "store":
      if (node.value.type === "real2") return `${twoCells("store", node.place)}, ${expression(node.value)})`;
      return `${cell(node.place)} = ${toCell(node.value.type, expression(node.value))}`;
    case "return":
      return node.value ? `return ${expression(node.value)}` : "return";
    case "evaluate":
      return `${node.value.type === "void" ? "" : "_ = "}${expression(node.value)}`;
    default:
      return node.kind;
  }
}

function address({ space, array, index }: Place): string {
  const parts = [space === "slot" && "slotStart", array && `header.${array}`, expression(index)];
  return parts.filter(Boolean).join(" + ");
}

function cell(place: Place): string {
  return `${BUFFERS[place.space]}[${address(place)}]`;
}

/** A call that still lacks its closing bracket. */
function twoCells(verb: "load" | "store", place: Place): string {
  return `${verb}Two${place.space === "workgroup" ? "Nearby" : ""}(${address(place)}`;
}

function toCell(type: Type, value: string): string {
  if (type === "cell") return value;
  return type === "real" ? `bitcast<cell>(${value})` : `cell(u32(${value}), 0u)`;
}

function load(type: Type, place: Place): string {
  if (place.space === "table" || type === "cell") return cell(place);
  if (type === "real2") return `${twoCells("load", place)})`;
  return type === "real" ? `bitcast<real>(${cell(place)})` : `${type}(${cell(place)}.x)`;
}

function literal(type: Type, value: number): string {
  if (type === "cell") return "cell()";
  if (type === "bool") return String(value !== 0);
  if (type !== "real") return `${value}${type[0]}`;
  const [high, low] = toPair(value);
  const digits = (part: number): string => Number(part.toPrecision(9)).toExponential();
  return Number.isFinite(high) ? `real(${digits(high)}, ${digits(low)})` : "realNotANumber()";
}

function expression(node: Expression): string {
  switch (node.kind) {
    case "literal":
      return literal(node.type, node.value);
    case "local":
      return node.name;
    case "given":
      if (node.name === "EPSILON") return literal("real", PAIR_EPSILON);
      return ["lane", "slot", "LANES"].includes(node.name) ? node.name : `header.${node.name}`;
    case "load":
      return load(node.type, node.place);
    case "unary":
      return `(${node.operator}${expression(node.operand)})`;
    case "binary": {
      const [left, right] = [expression(node.left), expression(node.right)];
      if (node.operator === "<<" || node.operator === ">>") return `(${left} ${node.operator} u32(${right}))`;
      const isPair = node.left.type.startsWith("real");
      return isPair
        ? `${node.left.type}${OPERATORS[node.operator]}(${left}, ${right})`
        : `(${left} ${node.operator} ${right})`;
    }
    case "call":
      return call(node.name, node.args);
  }
}

function call(name: string, args: readonly Expression[]): string {
  const list = args.map(expression).join(", ");
  const type = args[0]?.type ?? "real";
  if (!Object.hasOwn(BUILTINS, name) || SAME_NAME.test(name)) return `${name}(${list})`;
  if (name === "real") return `realFromInteger(i32(${list}))`;
  if (name === "real2") return args.length === 1 ? `${list}.xyxy` : `real2(${list})`;
  if (name === "swapped") return `${list}.zwxy`;
  if (name === "first" || name === "second") return `${list}.${name === "first" ? "xy" : "zw"}`;
  if (name === "u32" || name === "i32")
    return type === "real" ? `${name}(realToInteger(${list}))` : `${name}(${list})`;
  if (name !== "powerOfTwo" && !type.startsWith("real")) return `${name}(${list})`;
  return `${type === "real2" ? type : "real"}${name[0].toUpperCase()}${name.slice(1)}(${list})`;
}
