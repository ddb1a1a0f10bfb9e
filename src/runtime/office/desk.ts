import type { Solution } from "../../model/solution.ts";
import type { BackendInfo, Instance, Reviewed, VoidInstance } from "../backend.ts";
import { Engine, type CpuProgram } from "../cpu/engine.ts";
import { Outbox } from "./outbox.ts";
import { solverModule } from "../cpu/modules.ts";
import { QueueCodec, solutionArrays, type Bounded, type SolutionArrays } from "../memory/queue.ts";
import { inputRecord, outputRecord, type Form } from "../memory/records.ts";
import { Reviewer } from "../review/reviewer.ts";
import type { Case, Examiner } from "../sensitivity/examiner.ts";
import type { TripInstance, TripSolution } from "../sensitivity/trip.ts";
import { unpackInstances, type SentInstances } from "./instances.ts";
import type { Brief, Calls, Question } from "./protocol.ts";
import { Register } from "./register.ts";
import { ReportPacker, type PackedReports, type Report } from "./reports.ts";

/** No further second solve begins after this long, so that the worker answers as often as its machine does. */
const SETTLING_MS = 20;

/** A machine's first answer comes this soon, and each later one may take twice as long, up to its program's limit. */
const FIRST_ANSWER_MS = 20;

type Entry = Bounded & { readonly ticket: number; readonly trip?: Case };

/** One job's work in one worker: all that is done for each instance, before its solve and after it. */
export class Desk {
  /** Calls must wait for this. */
  readonly ready?: Promise<unknown>;
  private readonly form: Form;
  private readonly codec: QueueCodec;
  private readonly inputCells: number;
  private readonly outputCells: number;
  private readonly arrays: SolutionArrays;
  private readonly reviewer?: Reviewer;
  private readonly outbox = new Outbox();
  private examiner?: Examiner;
  private machine?: Promise<{ engine: Engine; answerMs: number; register: Register<Entry> }>;
  private secondProgram?: CpuProgram;
  private inputs = new Float64Array();
  private tickets = 0;
  private ms = FIRST_ANSWER_MS / 2;
  private isClosed = false;

  constructor(
    form: Form,
    private readonly brief: Brief,
  ) {
    const { options, solvedUnder, backSolves, review } = brief;
    // A failure is reported when a machine needs it.
    if (brief.host === "cpu") solverModule().catch(() => {});
    const compiled = (this.form = { ...form, backSolves });
    this.codec = new QueueCodec(compiled, options);
    this.inputCells = inputRecord(compiled).cells;
    this.outputCells = outputRecord(compiled).cells;
    this.arrays = solutionArrays(form.model);
    if (review)
      this.reviewer = new Reviewer({
        model: form.model,
        options,
        compiled,
        program: () => this.secondProgram!,
      });
    if (form.derivatives)
      this.ready = import("../sensitivity/examiner.ts").then(
        ({ Examiner }) => (this.examiner = new Examiner(form.model, solvedUnder!, form.derivatives!)),
      );
    this.ready?.catch(() => {});
  }

  seat(program: CpuProgram): void {
    this.machine = Engine.create(program).then((engine) => ({
      engine,
      answerMs: program.answerMs,
      register: new Register(engine.layout),
    }));
    // A failure is reported by the first call.
    this.machine.catch(() => {});
  }

  async work({ instances, wantsPreviews }: Question<"work">): Promise<ReturnType<Calls["work"]>> {
    const { engine, answerMs, register } = await this.machine!;
    if (this.isClosed) throw new Error("the job has ended");
    const { inputs, entries, refusals } = this.prepare(instances, this.tickets);
    this.tickets += entries.length + refusals.length;
    for (const entry of entries) register.add(entry);
    this.ms = Math.min(2 * this.ms, answerMs);
    // The other half of the queue keeps the machine busy while this answer is read.
    const half = Math.ceil(engine.layout.sizes.queueCapacity / 2);
    const { outputs, firstTick, history, previews } = engine.advance(
      { inputs, wantsPreviews },
      this.ms,
      half,
    );
    register.relabel(history);
    const ended = register.release(outputs);
    const packer = new ReportPacker(this.form, refusals.length + ended.length, (cells) =>
      this.outbox.take(cells),
    );
    for (const refusal of refusals) packer.add(refusal);
    return { firstTick, history, previews, reports: this.decode(ended, outputs, "cpu", packer) };
  }

  encode({ instances }: Question<"encode">): ReturnType<Calls["encode"]> {
    const { inputs, refusals } = this.prepare(instances, 0);
    const packer = new ReportPacker(this.form, refusals.length);
    for (const refusal of refusals) packer.add(refusal);
    return { inputs: inputs.slice(), reports: packer.packed };
  }

  read({ instances, outputs, backend }: Question<"read">): ReturnType<Calls["read"]> {
    const entries = unpackInstances(instances).map((one, ticket) => ({
      ticket,
      trip: this.tripOf(one),
      ...this.codec.recall(one),
    }));
    return this.decode(entries, outputs, backend, new ReportPacker(this.form, entries.length));
  }

  async settle({ instances, cases, program }: Question<"settle">): Promise<Reviewed[]> {
    this.secondProgram ??= program;
    const results: Reviewed[] = [];
    const deadline = performance.now() + SETTLING_MS;
    for (const [i, instance] of unpackInstances(instances).entries()) {
      const result = await this.reviewer!.settle({ instance, ...cases[i] });
      if (result) results.push(result);
      if (!result || performance.now() > deadline) break;
    }
    return results;
  }

  close(): void {
    this.isClosed = true;
    this.reviewer?.close();
    this.machine?.then(
      ({ engine }) => engine.close(),
      () => {},
    );
  }

  /** The input records last until the next call. */
  private prepare(
    sent: SentInstances,
    firstTicket: number,
  ): { inputs: Float64Array<ArrayBuffer>; entries: Entry[]; refusals: Report[] } {
    const { codec, inputCells: cells } = this;
    const instances = unpackInstances(sent);
    if (this.inputs.length < instances.length * cells)
      this.inputs = new Float64Array(instances.length * cells);
    const entries: Entry[] = [];
    const refusals: Report[] = [];
    instances.forEach((instance, place) => {
      const trip = this.tripOf(instance);
      const prepared = codec.prepare(trip?.instance ?? instance);
      const entry = {
        instance,
        lower: prepared.lower,
        upper: prepared.upper,
        ticket: firstTicket + place,
        trip,
      };
      const at = entries.length * cells;
      if (codec.encode(prepared, this.inputs.subarray(at, at + cells))) entries.push(entry);
      else refusals.push({ ...this.report(entry, codec.refuse(prepared), this.brief.host), isRefused: true });
    });
    return { inputs: this.inputs.subarray(0, entries.length * cells), entries, refusals };
  }

  private tripOf(instance: Instance): Case | undefined {
    return this.examiner?.pose(instance as TripInstance);
  }

  private decode(
    entries: readonly Entry[],
    outputs: Float64Array,
    backend: BackendInfo["kind"],
    packer: ReportPacker,
  ): PackedReports {
    const { codec, arrays, outputCells: cells } = this;
    entries.forEach((entry, i) => {
      const solution = codec.decode(entry, outputs.subarray(i * cells, (i + 1) * cells), arrays);
      packer.add(this.report(entry, solution, backend));
    });
    return packer.packed;
  }

  private report({ instance, ticket, trip }: Entry, answer: Solution, backend: BackendInfo["kind"]): Report {
    const solution: Solution | TripSolution = trip
      ? Object.assign(answer, { verdict: this.examiner!.conclude(trip, answer) })
      : answer;
    const { fault, result } = this.reviewer?.check(asGiven(instance), solution, backend) ?? {};
    const stage = result ? "reviewed" : this.reviewer ? "doubtful" : "bare";
    return { ticket, stage, solution: result ?? solution, ending: solution.status, fault, isRefused: false };
  }
}

function asGiven(instance: Instance | VoidInstance): Instance {
  return "ownStart" in instance ? { ...instance, start: instance.ownStart } : instance;
}
