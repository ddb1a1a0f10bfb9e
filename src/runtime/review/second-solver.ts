import type { CompiledModel } from "../../compiler/compile.ts";
import type { Model } from "../../model/model.ts";
import type { Options } from "../../model/options.ts";
import { withoutSingularities, type Singularity } from "../../model/pins.ts";
import { isSolved, type Solution } from "../../model/solution.ts";
import { InputError } from "../../model/source.ts";
import type { Instance } from "../backend.ts";
import { Engine, type CpuProgram } from "../cpu/engine.ts";
import { nextTurn } from "../cpu/turns.ts";
import { encodeConstants } from "../memory/constants.ts";
import { DOUBLES } from "../memory/precision.ts";
import { QueueCodec } from "../memory/queue.ts";
import type { Form } from "../memory/records.ts";
import { createDraft, type Draft, type Family } from "./draft.ts";
import { elasticModel } from "./elastic.ts";

/** A worker has only the form of the compiled model, and is sent the program of one slot. */
export type Solvable = Family &
  (
    | { readonly compiled: CompiledModel; readonly program?: undefined }
    | { readonly compiled: Form; readonly program: () => CpuProgram }
  );

/** Options that leave a slot's layout as it is. */
type Changes = { readonly bound_relax_factor?: number };

const ELASTIC_OPTIONS: Options = { max_iter: 300 };
const NOTHING = new Float64Array();

/** One slot. It stays open, since setting it up takes many times as long as a small model's solve. */
interface Bench {
  readonly model: Model;
  readonly codec: QueueCodec;
  readonly engine: Engine;
}

/** Solves a draft's instance again, in f64 in this thread, one at a time. It gives nothing once it is stopped. */
export class SecondSolver {
  /** By their purpose. Null where the model is too large to compile. */
  private readonly benches = new Map<string, Bench | null>();
  /** Which singularities the latest model was without. The next instance may well share them. */
  private removed?: string;

  constructor(
    readonly problem: Solvable,
    private readonly isStopped: () => boolean = () => false,
  ) {}

  async again(draft: Draft, changes: Changes = {}, start?: Float64Array): Promise<Solution | undefined> {
    const { compiled, program } = this.problem;
    const bench = await this.benchFor(JSON.stringify(changes), async () => {
      const options = { ...this.problem.options, ...changes };
      if (!program) return openBench(compiled, options);
      const engine = await Engine.create({ ...program(), constants: encodeConstants({ options }, DOUBLES) });
      return { model: compiled.model, codec: new QueueCodec(compiled, options), engine };
    });
    return this.solve(bench!, draft.instance, start);
  }

  /** The point and the duals at which the sum of the violations has a minimum, if one is found from `start`. */
  async leastViolation(draft: Draft, start: Float64Array): Promise<Solution | undefined> {
    const { model } = this.problem;
    const bench = await this.benchFor("elastic", async () => {
      const compiled = await variantOf(model, "elastic", () => elasticModel(model));
      return compiled && openBench(compiled, ELASTIC_OPTIONS);
    });
    if (!bench) return undefined;
    const variables = new Float64Array(bench.model.variables.length).fill(1);
    variables.set(start);
    const least = await this.solve(bench, draft.instance, variables);
    if (!least || !isSolved(least.status)) return undefined;
    const { status, duals } = least;
    return { ...draft.point.solution, status, duals, variables: least.variables.slice(0, start.length) };
  }

  /** The draft of a solve in which those arguments are numbers. */
  async without({ instance }: Draft, singularities: readonly Singularity[]): Promise<Draft | undefined> {
    const { model, options } = this.problem;
    const removed = singularities.map(({ node, value }) => `${node.id}=${value}`).join();
    if (this.removed !== removed) {
      this.benches.get("regular")?.engine.close();
      this.benches.delete("regular");
      this.removed = removed;
    }
    const bench = await this.benchFor("regular", async () => {
      const compiled = await variantOf(model, removed, () => withoutSingularities(model, singularities));
      return compiled && openBench(compiled, options);
    });
    const solution = bench && (await this.solve(bench, instance));
    return solution ? createDraft({ model: bench.model, options }, instance, solution, "cpu") : undefined;
  }

  close(): void {
    for (const bench of this.benches.values()) bench?.engine.close();
    this.benches.clear();
  }

  private async benchFor(purpose: string, open: () => Promise<Bench | null>): Promise<Bench | null> {
    if (!this.benches.has(purpose)) this.benches.set(purpose, await open());
    return this.benches.get(purpose)!;
  }

  private async solve(
    { codec, engine }: Bench,
    instance: Instance,
    variables?: Float64Array,
  ): Promise<Solution | undefined> {
    const prepared = codec.prepare(variables ? { ...instance, start: { variables } } : instance);
    const record = new Float64Array(engine.layout.sizes.inputCells);
    if (!codec.encode(prepared, record)) return codec.refuse(prepared);
    for (let inputs = record; !this.isStopped(); inputs = NOTHING) {
      const { outputs } = engine.advance({ inputs, wantsPreviews: false });
      if (outputs.length > 0) return codec.decode(prepared, outputs);
      await nextTurn();
    }
    return undefined;
  }
}

async function openBench(compiled: CompiledModel, options: Options): Promise<Bench> {
  const { programFor } = await import("../cpu/program.ts");
  const engine = await Engine.create(programFor(compiled, { options }, 1, 1));
  return { model: compiled.model, codec: new QueueCodec(compiled, options), engine };
}

const VARIANTS_KEPT = 2;
/** By the model's variables, so that the next batch finds them. The latest is last, and null is too large to compile. */
const variants = new WeakMap<Model["variables"], Map<string, CompiledModel | null>>();

async function variantOf(model: Model, key: string, make: () => Model): Promise<CompiledModel | null> {
  const { compileModel } = await import("../../compiler/compile.ts");
  const known = variants.get(model.variables) ?? new Map<string, CompiledModel | null>();
  variants.set(model.variables, known);
  if (known.has(key)) return known.get(key)!;
  if (known.size === VARIANTS_KEPT) known.delete([...known.keys()][0]);
  try {
    known.set(key, compileModel(make()));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    known.set(key, null);
  }
  return known.get(key)!;
}
