import {
  binary,
  COLLECTIVES,
  literal,
  local,
  ON_ONE_LANE,
  type Block,
  type Expression,
  type Loop,
  type Routine,
  type Statement,
  type Unit,
} from "../ir.ts";
import { WASM_MEMORY } from "../to-wasm.ts";
import { compact } from "./compact.ts";
import { Effects, localsAssignedBy } from "./effects.ts";
import { Flow } from "./flow.ts";
import { foldBinary, foldBuiltin, foldUnary } from "./fold.ts";

/**
 * Prepares the solver for WebAssembly, where a slot has one lane. Kernels and the versions of specialised routines
 * become functions, and all other calls are inlined. Arithmetic on reals keeps its order, and so its bits.
 */
export function optimise(unit: Unit): Unit {
  const routines = new Map(unit.routines.map((routine) => [routine.name, routine]));
  const effects = new Effects(routines);
  const wanted = new Map<string, [Routine, Fixed]>(
    unit.kernels.map(({ name }) => [name, [routines.get(name)!, []]]),
  );
  const request = (routine: Routine, fixed: Fixed): string => {
    const name = `${routine.name}(${fixed.map((arg) => arg?.value ?? "")})`;
    if (!wanted.has(name)) wanted.set(name, [routine, fixed]);
    return name;
  };
  const written: Routine[] = [];
  for (const [name, [routine, fixed]] of wanted)
    written.push({ ...new Evaluator(routines, effects, request, fixed).write(routine), name });
  return { ...unit, routines: written };
}

type Call = Extract<Expression, { kind: "call" }>;
/** The arguments that a version of a routine is made for. */
type Fixed = readonly (Extract<Expression, { kind: "literal" }> | undefined)[];

/** One inlined call. */
interface Frame {
  readonly name: string;
  readonly targets: Readonly<Partial<Record<"return" | "break" | "continue", string>>>;
}

/**
 * V8's TurboFan puts off arithmetic until a store needs it, so it would first do all the loads of an unrolled loop
 * and run out of registers. After this many loads, the sums so far are stored where nothing reads them.
 */
const LOADS_AHEAD = 6;
const UNREAD = {
  space: "workgroup",
  index: literal("u32", WASM_MEMORY.constant - 16),
  isAddress: true,
} as const;

/** Runs a routine as far as build time allows, and leaves the rest to a `Flow`. */
class Evaluator {
  private readonly flow = new Flow();
  private frame: Frame = { name: "", targets: {} };
  /** Whether the copy of a routine for its usual case is being written. */
  private isUsual = false;

  constructor(
    private readonly routines: ReadonlyMap<string, Routine>,
    private readonly effects: Effects,
    private readonly request: (routine: Routine, fixed: Fixed) => string,
    private readonly fixed: Fixed,
  ) {}

  write(routine: Routine): Routine {
    const given = routine.parameters.map(({ type }, i) => ({ name: `given${i}`, type }));
    const parameters = given.filter((_, i) => !this.fixed[i]);
    const value = this.inline(
      routine,
      given.map(({ name, type }, i) => this.fixed[i] ?? local(type, name)),
    );
    if (routine.returns !== "void") this.flow.code.push({ kind: "return", value });
    return { name: routine.name, parameters, returns: routine.returns, body: compact(this.flow.code) };
  }

  private variable(name: string): string {
    return `${this.frame.name} ${name}`;
  }

  private inFrame(frame: Frame, body: () => void): void {
    const outer = this.frame;
    this.frame = frame;
    body();
    this.frame = outer;
  }

  private entering({ parameters }: Routine, args: readonly Expression[], body: () => void): void {
    const name = this.flow.newName();
    this.inFrame({ name, targets: {} }, () => {
      parameters.forEach((parameter, i) => this.flow.variables.set(this.variable(parameter.name), args[i]));
      body();
    });
    if (!this.flow.isReachable) return;
    for (const key of this.flow.variables.keys())
      if (key.startsWith(`${name} `)) this.flow.variables.delete(key);
  }

  /** Writes `body`, in which `kind` of statement leads to its end. */
  private target(kind: keyof Frame["targets"], body: (label: string) => void): void {
    this.flow.labelled((label) =>
      this.inFrame({ ...this.frame, targets: { ...this.frame.targets, [kind]: label } }, () => body(label)),
    );
  }

  private inline(routine: Routine, args: readonly Expression[]): Expression {
    let result = literal("void", 0);
    this.entering(routine, args, () => {
      this.target("return", () => this.body(routine));
      if (routine.returns !== "void") result = this.flow.variables.get(this.variable("return"))!;
    });
    return result;
  }

  /** In the copy for the usual case, all that its test has shown is folded. */
  private body({ body, usually }: Routine): void {
    if (!usually) return this.block(body);
    const outer = this.isUsual;
    const copy = (isUsual: boolean) => (): void => {
      this.isUsual = isUsual;
      this.block(body);
    };
    this.branch({ kind: "call", type: "bool", name: usually, args: [] }, copy(true), copy(false));
    this.isUsual = outer;
  }

  private block(statements: Block): void {
    for (const node of statements) if (this.flow.isReachable) this.statement(node);
  }

  private statement(node: Statement): void {
    const { flow } = this;
    switch (node.kind) {
      case "declare":
      case "assign":
        return this.assign(this.variable(node.name), node.value);
      case "store": {
        const index = this.value(node.place.index);
        return flow.store({ ...node.place, index }, this.value(node.value));
      }
      case "if":
        return this.branch(
          node.condition,
          () => this.block(node.then),
          () => this.block(node.otherwise),
        );
      case "for":
        return this.target("break", (end) => this.loop(node, end));
      case "evaluate":
        return void this.value(node.value);
      case "return":
        if (node.value) this.assign(this.variable("return"), node.value);
        return flow.jump(this.frame.targets.return!);
      default:
        return flow.jump(this.frame.targets[node.kind as "break" | "continue"]!);
    }
  }

  private assign(variable: string, node: Expression): void {
    const value = this.value(node);
    this.flow.variables.set(variable, value);
  }

  private branch(condition: Expression, then: () => void, otherwise: () => void): void {
    const { flow } = this;
    flow.labelled((end) => {
      flow.labelled((failed) => {
        this.jumpIf(condition, false, failed);
        if (flow.isReachable) then();
        flow.jump(end);
      });
      if (flow.isReachable) otherwise();
    });
  }

  /** Jumps straight from each part of a condition, without making a value of it. */
  private jumpIf(node: Expression, wanted: boolean, label: string): void {
    const { flow } = this;
    if (!flow.isReachable) return;
    if (node.kind === "unary") return this.jumpIf(node.operand, !wanted, label);
    if (node.kind === "binary" && (node.operator === "&&" || node.operator === "||")) {
      const decisive = node.operator === "||";
      return flow.labelled((past) => {
        this.jumpIf(node.left, decisive, decisive === wanted ? label : past);
        this.jumpIf(node.right, wanted, label);
      });
    }
    const callee = node.kind === "call" ? this.routines.get(node.name) : undefined;
    const first = callee?.body[0];
    if (node.kind === "call" && first?.kind === "return")
      return this.entering(callee!, this.values(node.args), () => this.jumpIf(first.value!, wanted, label));
    const value = this.value(node);
    flow.jump(label, wanted ? value : foldUnary("!", value, flow.compute));
  }

  /** In a specialised version or a usual case, a loop is unrolled while its test is decided at build time. */
  private loop({ init, condition, next, body }: Loop, end: string): void {
    const { flow } = this;
    if (init) this.statement(init);
    const steps = next ? [next] : [];
    const changed = [...localsAssignedBy([...body, ...steps])]
      .map((name) => this.variable(name))
      .filter((variable) => flow.variables.has(variable));
    let isDecided = false;
    const test = (): void => {
      const { forks } = flow;
      this.jumpIf(condition, false, end);
      isDecided = flow.forks === forks;
    };
    const round = (): void => {
      this.target("continue", () => this.block(body));
      this.block(steps);
      test();
    };
    test();
    flow.loads = 0;
    while ((this.fixed[0] || this.isUsual) && next && isDecided && flow.isReachable) {
      round();
      if (flow.isReachable && !this.isUsual && flow.loads >= LOADS_AHEAD) this.anchor(changed);
    }
    if (!flow.isReachable) return;
    const written = this.effects.regionsWrittenBy([
      ...body,
      ...steps,
      { kind: "evaluate", value: condition },
    ]);
    flow.repeat(changed, written, () => {
      const isCounted = next && condition.kind === "binary" && condition.operator === "<";
      if (isCounted && this.effects.regionsWrittenBy(condition).length === 0)
        flow.assume(this.value(condition), true);
      round();
    });
  }

  private anchor(variables: readonly string[]): void {
    for (const variable of variables) {
      const value = this.flow.variables.get(variable)!;
      if (value.type.startsWith("real")) this.flow.code.push({ kind: "store", place: UNREAD, value });
    }
    this.flow.loads = 0;
  }

  private values(nodes: readonly Expression[]): Expression[] {
    return nodes.map((node) => this.value(node));
  }

  /** A literal, a local, or a local with an offset. */
  private value(node: Expression): Expression {
    const { compute } = this.flow;
    switch (node.kind) {
      case "literal":
        return node;
      case "local":
        return this.flow.resolve(this.flow.variables.get(this.variable(node.name))!);
      case "given":
        return node.name in ON_ONE_LANE ? literal(node.type, ON_ONE_LANE[node.name]) : compute(node);
      case "load":
        return compute({
          kind: "load",
          type: node.type,
          place: { ...node.place, index: this.value(node.place.index) },
        });
      case "unary":
        return foldUnary(node.operator, this.value(node.operand), compute);
      case "binary":
        if (node.operator === "&&" || node.operator === "||") return this.truthOf(node);
        return foldBinary(node.operator, this.value(node.left), this.value(node.right), compute);
      case "call":
        return this.routines.has(node.name) ? this.call(node) : this.builtin(node);
    }
  }

  private truthOf(condition: Expression): Expression {
    const answer = this.variable(this.flow.newName());
    const give = (value: number) => (): void => this.assign(answer, literal("bool", value));
    this.branch(condition, give(1), give(0));
    return this.flow.variables.get(answer)!;
  }

  private builtin(node: Call): Expression {
    const { name, args } = node;
    const [a, b, c] = args;
    if ((COLLECTIVES as readonly string[]).includes(name)) return a ? this.value(a) : literal("void", 0);
    if (name === "drawTicket" || name === "readCounter")
      return this.flow.run({ ...node, args: this.values(args) });
    if (name === "settled") return this.value(a);
    if (name === "timesPower") return this.value(binary("*", a, b));
    if (name !== "fma" && name !== "addProduct")
      return foldBuiltin(name, this.values(args), this.flow.compute);
    if (a.kind === "unary") return this.value(binary("-", c, binary("*", a.operand, b)));
    return this.value(binary("+", binary("*", a, b), c));
  }

  private call(node: Call): Expression {
    const { flow } = this;
    const routine = this.routines.get(node.name)!;
    const args = this.values(node.args);
    const { versions } = routine;
    if (versions === undefined) return this.inline(routine, args);

    const result = this.variable(flow.newName());
    const callVersion = (wanted: number): void => {
      const first = wanted >= 1 && wanted <= versions ? literal("u32", wanted) : undefined;
      const fixed = args
        .map((arg, i) => (i === 0 ? first : arg))
        .map((arg) => (arg?.kind === "literal" && arg.type === "u32" ? arg : undefined));
      const value = { ...node, name: this.request(routine, fixed), args: args.filter((_, i) => !fixed[i]) };
      flow.forget(this.effects.regionsWrittenBy(routine.body));
      if (node.type === "void") flow.code.push({ kind: "evaluate", value });
      flow.variables.set(result, node.type === "void" ? literal("void", 0) : flow.run(value));
    };
    const cases = (labels: readonly string[], end: string): void => {
      if (labels.length > versions) return flow.choose([...labels, labels[0]], args[0]);
      flow.labelled((label) => cases([...labels, label], end));
      callVersion(labels.length);
      flow.jump(end);
    };
    if (args[0]?.kind === "literal") callVersion(args[0].value);
    else if (versions === 0) callVersion(0);
    else flow.labelled((end) => cases([], end));
    return flow.variables.get(result)!;
  }
}
