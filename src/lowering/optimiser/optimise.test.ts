import { expect, test } from "vitest";
import { compile } from "../../library/compile.ts";
import { openCpuBackend } from "../../runtime/cpu/backend.ts";
import { branchingProblem, example, solutionsOf } from "../../testing/solver/jobs.ts";
import { seeded } from "../../testing/solver/random-programs.ts";
import { simulate } from "../../testing/solver/simulator.ts";
import { Workgroup } from "../checker/workgroup.ts";
import { ELEMENTARY, literal } from "../ir.ts";
import { readShaders, shaderFiles } from "../shaders.ts";
import { unitToWasm, WASM_MEMORY, wasmHeaderFields } from "../to-wasm.ts";
import { optimise } from "./optimise.ts";

const CELLS = 48;
const OFFSETS = { left: 0, right: 16, near: 32, slotCell: 0 };

/** A kernel whose loads, stores, loops and early exits get in each other's way. Indices stay below 16. */
function randomKernel(draw) {
  const below = (count) => Math.floor(draw(0, count));
  const pick = (...choices) => choices[below(choices.length)]();
  const oneOf = (...words) => words[below(words.length)];
  let loops = 0;

  const index = (scope) =>
    pick(
      () => `${below(4)}u`,
      () => `${oneOf(...scope.counters)} + ${below(3)}u`,
      () => `2u * ${oneOf(...scope.counters)}`,
      () => `${oneOf(...scope.counters)} + ${oneOf(...scope.counters)}`,
      () => `${oneOf(...scope.counters)} + 5u - ${oneOf(...scope.counters)}`,
      () => `u32(${real(scope, 0)} > 0.5)`,
    );
  const place = (scope) =>
    `${oneOf("left", "left", "right", "near", "slotCell", "scratch")}[${index(scope)}]`;
  const real = (scope, depth = 2) =>
    depth === 0
      ? oneOf("a", "b", `${below(9)}.25`)
      : pick(
          () => place(scope),
          () => place(scope),
          () => `(${real(scope, depth - 1)} ${oneOf("+", "-")} 0.75 * ${real(scope, depth - 1)})`,
          () => `fma(-${place(scope)}, 0.5, ${real(scope, depth - 1)})`,
          () => `select(${real(scope, depth - 1)}, ${place(scope)}, ${condition(scope)})`,
          () => `second(swapped(twoFrom(${place(scope)})))`,
        );
  const comparison = (scope) =>
    pick(
      () => `(${real(scope, 0)} < ${place(scope)})`,
      () =>
        `(${oneOf(...scope.counters)} ${oneOf("==", "!=", "<", "<=", ">", ">=")} ${oneOf(...scope.counters, `${below(3)}u`)})`,
      () => "(isCalm())",
    );
  const condition = (scope) =>
    pick(
      () => comparison(scope),
      () => `${comparison(scope)} ${oneOf("&&", "||")} !${comparison(scope)}`,
    );
  const loop = (scope, depth) => {
    const name = `i${loops++}`;
    const inner = { ...scope, counters: [...scope.counters, name], exits: ["break;", "continue;"] };
    return `for (var ${name} = 0u; ${name} < ${oneOf(...scope.counters, "3u")}; ${name}++) { ${block(inner, depth - 1)} }`;
  };
  const statement = (scope, depth) =>
    pick(
      () => `${place(scope)} = ${real(scope)};`,
      () => `${place(scope)} = real2(${real(scope, 1)}, ${real(scope, 1)});`,
      () => `${oneOf("a", "b")} += ${real(scope)};`,
      () => ((same) => `a += ${same}; ${statement(scope, 0)} b += ${same};`)(place(scope)),
      () => "c = a; a = b; b = c;",
      () => `if (${condition(scope)}) { ${oneOf(...scope.exits)} }`,
      () =>
        scope.callee ? `a = ${scope.callee}(${oneOf(...scope.counters, "2u")}, ${real(scope, 1)});` : "",
      ...(depth === 0
        ? []
        : [
            () => loop(scope, depth),
            () => loop(scope, depth),
            () =>
              `if (${condition(scope)}) { ${block(scope, depth - 1)} } else { ${block(scope, depth - 1)} }`,
          ]),
    );
  const block = (scope, depth) =>
    Array.from({ length: 2 + below(3) }, () => statement(scope, depth)).join(" ");
  const routine = (name, callee) => `
    fn ${name}(n: u32, given: real) -> real {
      var a = given; var b = 1.5; var c = 0.0;
      ${block({ counters: ["n"], exits: ["return b;"], callee }, 2)}
      return a - b;
    }`;

  return `
    @slot var<storage, read_write> left: array<real>;
    @slot var<storage, read_write> right: array<real>;
    @slot var<storage, read_write> near: array<real>;
    @slot var<storage, read_write> slotCell: array<real>;
    var<workgroup> scratch: array<real>;
    fn isCalm() -> bool { return left[1] < right[2]; }
    @usually(isCalm) ${routine("inlined")}
    @specialised(3) ${routine("versioned", "inlined")}
    @phase fn kernel() {
      for (var k = 0u; k < 16u; k++) { scratch[k] = right[k]; }
      for (var n = 0u; n < 6u; n++) { near[15u - n] += versioned(n, left[1]) + left[1]; }
    }`;
}

function asWritten({ routines, kernels }, start) {
  const slot = start.slice().buffer;
  const [queue, table, constant] = [1, 2, 3].map(() => new ArrayBuffer(8));
  const header = { ...OFFSETS, slots: 1, slotCells: CELLS };
  const device = { lanes: 1, header, memory: { slot, queue, table, constant }, describe: String };
  new Workgroup(routines, device).dispatch(kernels[0]);
  return new Float64Array(slot);
}

function optimised(unit, start) {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const module = new WebAssembly.Module(unitToWasm(optimise(unit)));
  const { kernel } = new WebAssembly.Instance(module, { env: { memory }, Math }).exports;
  const header = wasmHeaderFields(unit.header).map((name) => WASM_MEMORY.constant + 8 * OFFSETS[name]);
  new Uint32Array(memory.buffer, WASM_MEMORY.header).set(header);
  const slot = new Float64Array(memory.buffer, WASM_MEMORY.constant, CELLS);
  slot.set(start);
  kernel();
  return slot;
}

test("random kernels leave the same bits as they do when run as written", () => {
  for (let seed = 1; seed <= 150; seed++) {
    const draw = seeded(seed);
    const source = randomKernel(draw);
    const { unit } = readShaders(new Map([["kernel.wgsl", source]]));
    const start = Float64Array.from({ length: CELLS }, () => draw(-2, 2));
    expect([...optimised(unit, start)], source).toEqual([...asWritten(unit, start)]);
  }
});

test.each([
  ["every branch", branchingProblem()],
  ["the monotone barrier", branchingProblem({ mu_strategy: "monotone" })],
  [
    "a large matrix",
    compile({ model: example("nav.mod"), instances: 1, set: { horizon: 10 }, options: { max_iter: 12 } }),
  ],
])("the solver gives the same bits as it does when run as written, in %s", async (_, problem) => {
  // The checker imitates pairs in its epsilon and its elementary functions. These steps make it f64 throughout.
  const inDoubles = (_key, node) => (node?.name === "EPSILON" ? literal("real", Number.EPSILON) : node);
  const solver = JSON.parse(JSON.stringify(readShaders(shaderFiles()).unit), inDoubles);
  solver.routines = solver.routines.filter(({ name }) => !ELEMENTARY.includes(name.slice(4).toLowerCase()));
  const job = { ...problem, options: { ...problem.options, tiny_step_tol: 2e-15, slack_move: 2e-12 } };
  const { solutions } = await simulate(solver, job, 1);
  expect(await solutionsOf(async () => openCpuBackend(), job)).toEqual(solutions);
});
