import { compileModel, type CompiledModel } from "../compiler/compile.ts";
import { createPoint, pointCells, type Point } from "../diagnosis/point.ts";
import { createSubject } from "../diagnosis/subject.ts";
import { refute } from "../diagnosis/verify.ts";
import type { Model } from "../model/model.ts";
import { withoutSingularities, type Singularity } from "../model/pins.ts";
import { InputError } from "../model/source.ts";
import type { Backend, BackendInfo } from "../runtime/backend.ts";
import { openCpuBackend } from "../runtime/cpu/backend.ts";
import type { Options } from "../model/options.ts";
import { isSolved, type Solution } from "../model/solution.ts";
import { elasticModel } from "./elastic.ts";
import type { Problem } from "./types.ts";

/** A solution on its way to becoming a result. */
export interface Draft {
  readonly point: Point;
  readonly backend: BackendInfo["kind"];
  /** The claim of its status that the check in f64 found false. */
  readonly fault?: string;
  readonly rechecked: boolean;
  /** Sentences for the end of the message. */
  readonly notes: readonly string[];
  readonly warning?: string;
}

/** Arrays for one draft after another. Each lasts only until the next is made. */
export interface Room {
  readonly start: Float64Array;
  readonly point: Float64Array;
}

export function createRoom({ model }: Problem): Room {
  return { start: new Float64Array(model.variables.length), point: new Float64Array(pointCells(model)) };
}

export function createDraft(
  problem: Problem,
  solution: Solution,
  backend: BackendInfo["kind"],
  room?: Room,
): Draft {
  const { parameters, start } = problem.instances.at(solution.instance);
  const subject = createSubject(problem.model, problem.options, parameters, room?.start);
  if (start) subject.start.set(start.variables);
  const point = createPoint(subject, solution, room?.point);
  const fault = isSolved(solution.status) ? refute(point) : undefined;
  return { point, backend, fault, rechecked: false, notes: [] };
}

const ELASTIC_OPTIONS: Options = { max_iter: 300 };

/** Solves a draft's instance again, in f64 in the calling thread. It gives nothing once the signal is aborted. */
export class SecondSolver {
  private cpu?: Backend;
  /** Null where it is too large to compile. */
  private elastic?: CompiledModel | null;
  /** The latest model without some singularities, which the next instance may well share. */
  private regular?: { readonly key: string; readonly compiled: CompiledModel | null };

  constructor(
    readonly problem: Problem,
    private readonly signal?: AbortSignal,
  ) {}

  async again(draft: Draft, changes: Options = {}, start?: Float64Array): Promise<Solution | undefined> {
    return this.solve(draft, this.problem.compiled, { ...this.problem.options, ...changes }, start);
  }

  /** The point and the duals at which the sum of the violations has a minimum, if one is found from `start`. */
  async leastViolation(draft: Draft, start: Float64Array): Promise<Solution | undefined> {
    if (this.elastic === undefined) this.elastic = tryCompile(elasticModel(this.problem.model));
    if (!this.elastic) return undefined;
    const variables = new Float64Array(this.elastic.model.variables.length).fill(1);
    variables.set(start);
    const least = await this.solve(draft, this.elastic, ELASTIC_OPTIONS, variables);
    if (!least || !isSolved(least.status)) return undefined;
    const { status, duals } = least;
    return { ...draft.point.solution, status, duals, variables: least.variables.slice(0, start.length) };
  }

  /** The draft of a solve in which those arguments are numbers. */
  async without(draft: Draft, singularities: readonly Singularity[]): Promise<Draft | undefined> {
    const key = singularities.map(({ node, value }) => `${node.id}=${value}`).join();
    if (this.regular?.key !== key)
      this.regular = { key, compiled: tryCompile(withoutSingularities(this.problem.model, singularities)) };
    const { compiled } = this.regular;
    const solution = compiled && (await this.solve(draft, compiled, this.problem.options));
    return solution ? createDraft({ ...this.problem, model: compiled.model }, solution, "cpu") : undefined;
  }

  close(): void {
    this.cpu?.close();
  }

  private async solve(
    { point }: Draft,
    compiled: CompiledModel,
    options: Options,
    variables?: Float64Array,
  ): Promise<Solution | undefined> {
    const instance = this.problem.instances.at(point.solution.instance);
    const instances = { count: 1, at: () => (variables ? { ...instance, start: { variables } } : instance) };
    this.cpu ??= openCpuBackend();
    for await (const event of this.cpu.solve({
      compiled,
      instances,
      options,
      slots: 1,
      signal: this.signal,
    })) {
      if (event.kind === "solutions" && event.solutions.length > 0) return event.solutions[0];
    }
    return undefined;
  }
}

function tryCompile(model: Model): CompiledModel | null {
  try {
    return compileModel(model);
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}
