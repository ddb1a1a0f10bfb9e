import {
  binary,
  ELEMENTARY,
  headerFields,
  literal,
  ON_ONE_LANE,
  WORKGROUP_CELLS,
  type Block,
  type Expression,
  type Header,
  type Loop,
  type Place,
  type Routine,
  type Statement,
  type Type,
  type Unit,
} from "./ir.ts";
import { toLinear } from "./optimiser/fold.ts";
import * as wasm from "./wasm-binary.ts";
import { ALIGNMENT, OP, SIMD } from "./wasm-binary.ts";

/**
 * Memory starts with the queue's counters, then the header of the slot whose turn it is, with the arrays'
 * addresses. Workgroup memory and the constants' fixed cells follow.
 */
export const WASM_MEMORY = {
  counters: 0,
  header: 64,
  workgroup: 1024,
  constant: 1024 + 8 * WORKGROUP_CELLS,
} as const;

/** The header's field for the address of the slot's structs. */
export const SLOT_START = "slotStart";

/** The words of the header in WebAssembly's memory. */
export function wasmHeaderFields(header: Header): string[] {
  return [SLOT_START, "slot", ...headerFields(header)];
}

/**
 * Lowers each routine to a function in f64, and exports the kernels. It knows the statements of a model's code and
 * of the optimiser's output, for a slot of one lane.
 */
export function unitToWasm({ header, routines, kernels }: Unit): Uint8Array<ArrayBuffer> {
  const imports = ELEMENTARY.map((name) => ({ name, arity: Math[name].length }));
  const indices = new Map(routines.map(({ name }, i) => [name, imports.length + i]));
  const exported = new Set(kernels.map(({ name }) => name));
  const fields = wasmHeaderFields(header);
  return wasm.encodeModule(
    imports,
    routines.map((routine) => ({
      ...new FunctionWriter(routine, indices, fields).write(),
      isExported: exported.has(routine.name),
    })),
  );
}

const UNARY_OPS: Readonly<Record<string, number>> = { abs: OP.f64Abs, sqrt: OP.f64Sqrt, floor: OP.f64Floor };

function valueType(type: Type): number {
  return type === "real2" ? wasm.V128 : type === "real" || type === "cell" ? wasm.F64 : wasm.I32;
}

class FunctionWriter {
  private readonly code: number[] = [];
  /** The types of the parameters, then of the other locals. */
  private readonly locals: number[] = [];
  /** Reads the addresses of the arrays that a model's code uses into locals, once. */
  private readonly prologue: number[] = [];
  private readonly headerLocals = new Map<string, number>();
  private readonly names = new Map<string, number>();
  /** The open blocks, innermost last. */
  private readonly labels: string[] = [];

  constructor(
    private readonly routine: Routine,
    private readonly indices: ReadonlyMap<string, number>,
    private readonly fields: readonly string[],
  ) {}

  write(): Omit<wasm.WasmFunction, "isExported"> {
    const { name, parameters, returns, body } = this.routine;
    for (const parameter of parameters) this.names.set(parameter.name, this.newLocal(parameter.type));
    const given = this.locals.length;
    this.block(body);
    if (returns !== "void") this.emit(OP.unreachable);
    return {
      name,
      parameters: this.locals.slice(0, given),
      results: returns === "void" ? [] : [valueType(returns)],
      locals: this.locals.slice(given),
      code: this.prologue.concat(this.code),
    };
  }

  private emit(...bytes: number[]): void {
    this.code.push(...bytes);
  }

  private integer(value: number): void {
    this.emit(OP.i32Const, ...wasm.signed(value));
  }

  private newLocal(type: Type): number {
    return this.locals.push(valueType(type)) - 1;
  }

  private get(index: number): void {
    this.emit(OP.localGet, ...wasm.unsigned(index));
  }

  private keep(value: Expression): number {
    const index = this.newLocal(value.type);
    this.expression(value);
    this.emit(OP.localSet, ...wasm.unsigned(index));
    return index;
  }

  private within(opcode: number, label: string, body: () => void): void {
    this.emit(opcode, wasm.NO_RESULT);
    this.labels.push(label);
    body();
    this.labels.pop();
    this.emit(OP.end);
  }

  private distanceTo(label: string): number[] {
    return wasm.unsigned(this.labels.length - 1 - this.labels.lastIndexOf(label));
  }

  private block(statements: Block): void {
    for (const node of statements) this.statement(node);
  }

  private statement(node: Statement): void {
    switch (node.kind) {
      case "declare":
      case "assign":
        this.expression(node.value);
        if (!this.names.has(node.name)) this.names.set(node.name, this.newLocal(node.value.type));
        return this.emit(OP.localSet, ...wasm.unsigned(this.names.get(node.name)!));
      case "store":
        return this.store(node.place, node.value);
      case "if": {
        const [first] = node.then;
        this.expression(node.condition);
        if (first?.kind === "jump") return this.emit(OP.brIf, ...this.distanceTo(first.labels[0]));
        return this.within(OP.if, "", () => this.block(node.then));
      }
      case "for":
        return this.loop(node);
      case "label":
        return this.within(node.repeats ? OP.loop : OP.block, node.name, () => this.block(node.body));
      case "jump":
        if (node.choice) this.expression(node.choice);
        this.emit(...(node.choice ? [OP.brTable, ...wasm.unsigned(node.labels.length - 1)] : [OP.br]));
        return this.emit(...node.labels.flatMap((label) => this.distanceTo(label)));
      case "return":
        if (node.value) this.expression(node.value);
        return this.emit(OP.return);
      case "evaluate":
        this.expression(node.value);
        if (node.value.type !== "void") this.emit(OP.drop);
        return;
      default:
        throw new Error(`"${node.kind}" must pass the optimiser first`);
    }
  }

  /** The test stands before the loop and at its end, so that a round takes one jump. */
  private loop({ init, condition, next, body }: Loop): void {
    if (init) this.statement(init);
    this.expression(condition);
    this.within(OP.if, "", () =>
      this.within(OP.loop, "", () => {
        this.block(next ? [...body, next] : body);
        this.expression(condition);
        this.emit(OP.brIf, 0);
      }),
    );
  }

  private headerLoad(name: string): number[] {
    const address = WASM_MEMORY.header + 4 * this.fields.indexOf(name);
    return [OP.i32Const, ...wasm.signed(address), OP.i32Load, ALIGNMENT, 0];
  }

  private arrayStart(name: string): void {
    if (!this.headerLocals.has(name)) {
      const index = this.newLocal("u32");
      this.prologue.push(...this.headerLoad(name), OP.localSet, ...wasm.unsigned(index));
      this.headerLocals.set(name, index);
    }
    this.get(this.headerLocals.get(name)!);
  }

  /** Leaves an address on the stack, and returns the constant number of bytes that belongs on top. */
  private address({ space, array, index, isAddress }: Place): number {
    const linear = toLinear(index);
    const { base = literal("u32", 0), offset } = linear.offset >= 0 ? linear : { base: index, offset: 0 };
    this.expression(base);
    if (isAddress) return offset;
    const shift = space === "table" ? 2 : 3;
    this.emit(OP.i32Const, shift, OP.i32Shl);
    this.arrayStart(array!);
    this.emit(OP.i32Add);
    return offset << shift;
  }

  private store(place: Place, value: Expression): void {
    const offset = this.address(place);
    if (value.kind === "call" && value.name === "second") {
      this.expression(value.args[0]);
      return this.emit(...SIMD.storeLane, ALIGNMENT, ...wasm.unsigned(offset), 1);
    }
    this.expression(value);
    this.access(value.type, offset, [[OP.i32Store], [OP.f64Store], SIMD.store]);
  }

  private access(type: Type, offset: number, [integer, real, two]: readonly (readonly number[])[]): void {
    const opcode = type === "real2" ? two : valueType(type) === wasm.F64 ? real : integer;
    this.emit(...opcode, ALIGNMENT, ...wasm.unsigned(offset));
  }

  private constant(type: Type, value: number): void {
    if (valueType(type) === wasm.F64) this.emit(OP.f64Const, ...wasm.float(value));
    else this.integer(value);
  }

  private expression(node: Expression): void {
    switch (node.kind) {
      case "literal":
        return this.constant(node.type, node.value);
      case "local":
        return this.get(this.names.get(node.name)!);
      case "given":
        if (node.name in ON_ONE_LANE) return this.constant(node.type, ON_ONE_LANE[node.name]);
        return this.emit(...this.headerLoad(node.name));
      case "load":
        return this.access(node.type, this.address(node.place), [[OP.i32Load], [OP.f64Load], SIMD.load]);
      case "unary":
        if (node.type === "i32") this.integer(0);
        this.expression(node.operand);
        if (node.type === "real2") return this.emit(...SIMD.neg);
        return this.emit(node.type === "real" ? OP.f64Neg : node.type === "i32" ? OP.i32Sub : OP.i32Eqz);
      case "binary":
        this.expression(node.left);
        this.expression(node.right);
        return this.emit(...wasm.BINARY_OPS[node.left.type][node.operator]);
      case "call":
        if (!this.indices.has(node.name)) return this.builtin(node.name, node.args);
        for (const arg of node.args) this.expression(arg);
        return this.emit(OP.call, ...wasm.unsigned(this.indices.get(node.name)!));
    }
  }

  private builtin(name: string, args: readonly Expression[]): void {
    const [a, b, c] = args;
    if (name === "swapped") return this.swapped(a);
    if (name === "isFinite") return this.isFinite(a);
    if (name === "min" || name === "max") return this.extreme(name, a, b);
    if (name === "real2") return this.twoOf(a, b);
    if (name === "drawTicket" || name === "readCounter") return this.counter(a, name === "drawTicket");

    // WGSL's select takes the value for false first; WebAssembly's, the value for true.
    for (const arg of name === "select" ? [b, a, c] : args) this.expression(arg);
    const imported = (ELEMENTARY as readonly string[]).indexOf(name);
    if (imported >= 0) return this.emit(OP.call, imported);
    if (name === "abs" && a.type === "real2") return this.emit(...SIMD.abs);
    if (name in UNARY_OPS) return this.emit(UNARY_OPS[name]);
    switch (name) {
      case "select":
        return this.emit(OP.select);
      case "notANumber":
        return this.constant("real", NaN);
      case "exponent":
        this.emit(OP.i64ReinterpretF64, OP.i64Const, 52, OP.i64ShrU, OP.i32WrapI64);
        return this.emit(
          OP.i32Const,
          ...wasm.signed(0x7ff),
          OP.i32And,
          OP.i32Const,
          ...wasm.signed(1023),
          OP.i32Sub,
        );
      case "powerOfTwo":
        this.integer(1023);
        return this.emit(OP.i32Add, OP.i64ExtendI32, OP.i64Const, 52, OP.i64Shl, OP.f64ReinterpretI64);
      case "real":
        return this.emit(OP.f64ConvertI32);
      case "u32":
      case "i32":
        if (a.type === "real") this.emit(...wasm.I32_TRUNCATE_F64);
        return;
      case "first":
      case "second":
        return this.emit(...SIMD.extractLane, name === "first" ? 0 : 1);
      default:
        throw new Error(`"${name}" must pass the optimiser first`);
    }
  }

  /** Only a finite x makes x − x a number. This needs no constant, which V8 would build anew in each round of a loop. */
  private isFinite(value: Expression): void {
    const given = this.keep(value);
    this.get(given);
    this.get(given);
    this.emit(...wasm.BINARY_OPS.real["-"], OP.localSet, ...wasm.unsigned(given));
    this.get(given);
    this.get(given);
    this.emit(...wasm.BINARY_OPS.real["<="]);
  }

  private swapped(two: Expression): void {
    const index = two.kind === "local" ? this.names.get(two.name)! : this.keep(two);
    this.get(index);
    this.get(index);
    this.emit(...SIMD.swapHalves);
  }

  private twoOf(a: Expression, b?: Expression): void {
    if (b?.kind === "load") {
      const offset = this.address(b.place);
      this.twoOf(a);
      return this.emit(...SIMD.loadLane, ALIGNMENT, ...wasm.unsigned(offset), 1);
    }
    if (a.kind === "load" && !b) {
      const offset = this.address(a.place);
      return this.emit(...SIMD.loadSplat, ALIGNMENT, ...wasm.unsigned(offset));
    }
    this.expression(a);
    this.emit(...SIMD.splat);
    if (!b) return;
    this.expression(b);
    this.emit(...SIMD.replaceLane, 1);
  }

  private extreme(name: "min" | "max", a: Expression, b: Expression): void {
    if (a.type === "real2") {
      this.expression(a);
      this.expression(b);
      return this.emit(...wasm.SIMD_EXTREME[name]);
    }
    if (a.type === "real") {
      this.twoOf(a);
      this.twoOf(b);
      return this.emit(...wasm.SIMD_EXTREME[name], ...SIMD.extractLane, 0);
    }
    const [left, right] = [this.keep(a), this.keep(b)];
    for (const index of [left, right, left, right]) this.get(index);
    this.emit(...wasm.BINARY_OPS[a.type][name === "min" ? "<" : ">"], OP.select);
  }

  private counter(which: Expression, advances: boolean): void {
    const address = this.keep(binary("*", which, { kind: "literal", type: "u32", value: 4 }));
    const read = (): void => {
      this.get(address);
      this.emit(OP.i32Load, ALIGNMENT, WASM_MEMORY.counters);
    };
    read();
    if (!advances) return;
    this.get(address);
    read();
    this.emit(OP.i32Const, 1, OP.i32Add, OP.i32Store, ALIGNMENT, WASM_MEMORY.counters);
  }
}
