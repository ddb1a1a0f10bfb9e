import { CODES, HEADER } from "../../generated/layout.ts";
import { EVERY_PHASE, type Space } from "../../lowering/ir.ts";
import { SLOT_START, WASM_MEMORY, wasmHeaderFields } from "../../lowering/to-wasm.ts";
import { BackendError } from "../backend.ts";
import { encodeHeader, type Layout } from "../memory/layout.ts";
import {
  STEP_PHASES,
  TICK,
  type Offer,
  type Probe,
  type Progress,
  type Step,
  type StepKernels,
} from "../machine.ts";
import { DOUBLES } from "../memory/precision.ts";
import { giveBackMemory, takeMemory } from "./memory.ts";
import { modelModule, solverModule } from "./modules.ts";

/** All that a thread needs to run a job. Plain data, so it can be sent to a worker. */
export interface CpuProgram {
  readonly layout: Layout;
  readonly constants: ArrayBuffer;
  readonly modelWasm: Uint8Array<ArrayBuffer>;
  readonly kernels: StepKernels;
  readonly watch: boolean;
  /** The longest that the thread works before it answers. */
  readonly answerMs: number;
}

type WasmKernel = () => void;

const HEADER_AT = WASM_MEMORY.header / 4;
const FIELDS = wasmHeaderFields(HEADER);
const SLOT_NUMBER_AT = HEADER_AT + FIELDS.indexOf("slot");
/** The words of the header that differ from slot to slot by the distance between them. */
const SLOT_ADDRESSES_AT = Object.entries({ [SLOT_START]: "slot", ...HEADER.arrays })
  .filter(([, space]) => space === "slot")
  .map(([name]) => HEADER_AT + FIELDS.indexOf(name));

/** Where each space starts in memory, in bytes, and where all end. */
function planMemory({ layout, constants }: CpuProgram): Record<Space | "end", number> {
  const aligned = (bytes: number): number => Math.ceil(bytes / 64) * 64;
  const table = WASM_MEMORY.constant + aligned(constants.byteLength);
  const queue = table + aligned(layout.tables.byteLength);
  const slot = queue + aligned(8 * layout.queueCells);
  return {
    constant: WASM_MEMORY.constant,
    table,
    queue,
    slot,
    end: slot + 8 * layout.sizes.slots * layout.sizes.slotCells,
  };
}

/** The solver's WebAssembly with its memory: slots that one thread works through in turn. */
export class Engine implements Probe {
  readonly precision = DOUBLES;
  readonly layout: Layout;
  private readonly words: Uint32Array<ArrayBuffer>;
  private readonly cells: Float64Array<ArrayBuffer>;
  private readonly starts: Record<Space, number>;
  private readonly tick: readonly { phase: number; kernels: readonly WasmKernel[] }[];
  /** Used again, since V8 collects all garbage after every few megabytes of new arrays. */
  private outputs = new Float64Array();
  private collected = 0;
  private ticks = 0;
  /** Spent in earlier calls of `advance`. */
  private workedMs = 0;
  private isClosed = false;

  static async create(program: CpuProgram): Promise<Engine> {
    let memory: WebAssembly.Memory;
    try {
      memory = takeMemory(planMemory(program).end);
    } catch (error) {
      throw new BackendError(`there is not enough memory for ${program.layout.sizes.slots} slots`, {
        cause: error,
      });
    }
    const imports = { env: { memory }, Math: Math as unknown as WebAssembly.ModuleImports };
    const solver = await WebAssembly.instantiate(await solverModule(), imports);
    const model = await WebAssembly.instantiate(await modelModule(program.modelWasm), imports);
    return new Engine(program, memory, { ...solver.exports, ...model.exports } as Record<string, WasmKernel>);
  }

  private constructor(
    private readonly program: CpuProgram,
    private readonly memory: WebAssembly.Memory,
    exports: Readonly<Record<string, WasmKernel>>,
  ) {
    this.layout = program.layout;
    this.words = new Uint32Array(memory.buffer);
    this.cells = new Float64Array(memory.buffer);
    const starts = (this.starts = planMemory(program));
    this.words.set([starts.slot, 0], HEADER_AT);
    this.words.set(
      encodeHeader(this.layout, (space, offset) => starts[space] + offset * (space === "table" ? 4 : 8)),
      HEADER_AT + 2,
    );
    this.words.set(new Uint32Array(program.constants), starts.constant / 4);
    this.words.set(this.layout.tables, starts.table / 4);
    this.tick = TICK.map((step) => ({
      phase: STEP_PHASES[step],
      kernels: program.kernels[step].map(({ name }) => exports[name]),
    }));
  }

  private queueCell(array: "inputs" | "outputs" | "history" | "previews" | "clock"): number {
    return this.starts.queue / 8 + this.layout.offsets[array];
  }

  /** Points the header at a slot, and returns the word that holds its next phase. */
  private turnTo(slot: number): number {
    const shift = 8 * this.layout.sizes.slotCells * (slot - this.words[SLOT_NUMBER_AT]);
    if (shift !== 0) for (const at of SLOT_ADDRESSES_AT) this.words[at] += shift;
    this.words[SLOT_NUMBER_AT] = slot;
    return this.words[HEADER_AT] >>> 2;
  }

  private runSteps(slot: number, from: number, to: number): void {
    const next = this.turnTo(slot);
    for (let position = from; position < to; position++) {
      const { phase, kernels } = this.tick[position];
      if (phase !== this.words[next] && phase !== EVERY_PHASE) continue;
      for (let k = 0; k < kernels.length; k++) kernels[k]();
    }
  }

  /** All slots refill first, as on a GPU. Then each runs its whole tick, while its memory is in the cache. */
  private runTick(): void {
    const { slots } = this.layout.sizes;
    for (let slot = 0; slot < slots; slot++) this.runSteps(slot, 0, 1);
    for (let slot = 0; slot < slots; slot++) this.runSteps(slot, 1, this.tick.length);
    this.ticks++;
  }

  offer(inputs: Float64Array): void {
    const { inputCells, queueCapacity } = this.layout.sizes;
    for (let at = 0; at < inputs.length; at += inputCells) {
      const place = this.words[CODES.COUNTER_OFFERED]++ % queueCapacity;
      this.cells.set(inputs.subarray(at, at + inputCells), this.queueCell("inputs") + place * inputCells);
    }
  }

  /** Works for `ms` at most, and only until `enough` instances have ended. */
  advance(
    { inputs, wantsPreviews }: Offer,
    ms: number = this.program.answerMs,
    enough: number = Infinity,
  ): Progress {
    this.offer(inputs);
    const { slots, variables } = this.layout.sizes;
    const firstTick = this.ticks;
    const history: number[] = [];
    const start = performance.now();
    let elapsed = 0;
    const goal = Math.min(this.words[CODES.COUNTER_OFFERED], this.collected + enough);
    while (this.words[CODES.COUNTER_REPORTED] < goal && elapsed < ms) {
      this.setClock((this.workedMs + elapsed) / 1000);
      const row = this.queueCell("history") + 2 * slots * (this.ticks % CODES.HISTORY_TICKS);
      this.runTick();
      for (let cell = 0; this.program.watch && cell < 2 * slots; cell++)
        history.push(this.words[2 * (row + cell)]);
      elapsed = performance.now() - start;
    }
    this.workedMs += elapsed;
    const previewsAt = this.queueCell("previews");
    const previews = wantsPreviews
      ? new Float32Array(this.cells.subarray(previewsAt, previewsAt + slots * variables))
      : undefined;
    return { outputs: this.takeOutputs(), firstTick, history: Uint32Array.from(history), previews };
  }

  private takeOutputs(): Float64Array {
    const { outputCells, queueCapacity } = this.layout.sizes;
    const cells = (this.words[CODES.COUNTER_REPORTED] - this.collected) * outputCells;
    if (this.outputs.length < cells) this.outputs = new Float64Array(2 * cells);
    const outputs = this.outputs.subarray(0, cells);
    for (let at = 0; at < outputs.length; at += outputCells) {
      const start = this.queueCell("outputs") + (this.collected++ % queueCapacity) * outputCells;
      outputs.set(this.cells.subarray(start, start + outputCells), at);
    }
    return outputs;
  }

  setClock(seconds: number): void {
    this.cells[this.queueCell("clock")] = seconds;
  }

  run(step: Step): void {
    this.runSteps(0, TICK.indexOf(step), TICK.indexOf(step) + 1);
  }

  async readSlot(): Promise<ArrayBuffer> {
    return this.cells.buffer.slice(this.starts.slot, this.starts.slot + 8 * this.layout.sizes.slotCells);
  }

  writeSlot(cells: ArrayBuffer): void {
    this.words.set(new Uint32Array(cells), this.starts.slot / 4);
  }

  async readOutput(): Promise<Float64Array> {
    return this.takeOutputs();
  }

  /** The memory goes to the next engine, so this one must not be used again. */
  close(): void {
    if (!this.isClosed) giveBackMemory(this.memory);
    this.isClosed = true;
  }
}
