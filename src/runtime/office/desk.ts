import type { Solution } from "../../model/solution.ts";
import { voided, type BackendInfo, type Reviewed } from "../backend.ts";
import { Engine, type CpuProgram } from "../cpu/engine.ts";
import { Outbox } from "../cpu/outbox.ts";
import { QueueCodec, type Bounded } from "../memory/queue.ts";
import { inputRecord, outputRecord, type Form } from "../memory/records.ts";
import { Reviewer } from "../review/reviewer.ts";
import type { Case, Examiner } from "../sensitivity/examiner.ts";
import type { TripInstance, TripSolution } from "../sensitivity/trip.ts";
import { unpackInstances, type Given, type PackedInstances } from "./instances.ts";
import type { Brief, Calls, Question } from "./protocol.ts";
import { Register } from "./register.ts";
import { packReports, type Report } from "./reports.ts";

/** No further second solve begins after this long, so that the worker answers as often as its machine does. */
const SETTLING_MS = 20;

type Entry = Bounded & { readonly ticket: number; readonly trip?: Case };

/** One job's work in one worker: all that is done for each instance, before its solve and after it. */
export class Desk {
  /** Calls must wait for this. */
  readonly ready?: Promise<unknown>;
  private readonly form: Form;
  private readonly codec: QueueCodec;
  private readonly reviewer?: Reviewer;
  private readonly outbox = new Outbox();
  private examiner?: Examiner;
  private machine?: Promise<{ engine: Engine; register: Register<Entry> }>;
  private secondProgram?: CpuProgram;
  private inputs = new Float64Array();
  private tickets = 0;
  private isClosed = false;

  constructor(
    form: Form,
    private readonly brief: Brief,
  ) {
    const { options, solvedUnder, backSolves, review } = brief;
    const compiled = (this.form = { ...form, backSolves });
    this.codec = new QueueCodec(compiled, options);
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
      register: new Register(engine.layout),
    }));
    // A failure is reported by the first call.
    this.machine.catch(() => {});
  }

  async work({ instances, wantsPreviews }: Question<"work">): Promise<ReturnType<Calls["work"]>> {
    const { engine, register } = await this.machine!;
    if (this.isClosed) throw new Error("the job has ended");
    const { inputs, entries, refusals } = this.prepare(instances, this.tickets);
    this.tickets += entries.length + refusals.length;
    for (const entry of entries) register.add(entry);
    const { outputs, ...progress } = engine.advance({ inputs, wantsPreviews });
    register.relabel(progress.history);
    const reports = refusals.concat(this.decode(register.release(outputs), outputs, "cpu"));
    return { ...progress, reports: packReports(this.form, reports, (cells) => this.outbox.take(cells)) };
  }

  encode({ instances }: Question<"encode">): ReturnType<Calls["encode"]> {
    const { inputs, refusals } = this.prepare(instances, 0);
    return { inputs: inputs.slice(), reports: packReports(this.form, refusals) };
  }

  read({ instances, outputs, backend }: Question<"read">): ReturnType<Calls["read"]> {
    const entries = unpackInstances(instances).map((one, ticket) => ({
      ...this.codec.recall(one),
      ticket,
      trip: this.tripOf(one),
    }));
    return packReports(this.form, this.decode(entries, outputs, backend));
  }

  async settle({ cases, program }: Question<"settle">): Promise<Reviewed[]> {
    this.secondProgram ??= program;
    const results: Reviewed[] = [];
    const deadline = performance.now() + SETTLING_MS;
    for (const doubtful of cases) {
      const result = await this.reviewer!.settle(doubtful);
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
    packed: PackedInstances,
    firstTicket: number,
  ): { inputs: Float64Array<ArrayBuffer>; entries: Entry[]; refusals: Report[] } {
    const { codec, form } = this;
    const instances = unpackInstances(packed);
    const { cells } = inputRecord(form);
    if (this.inputs.length < instances.length * cells)
      this.inputs = new Float64Array(instances.length * cells);
    const entries: Entry[] = [];
    const refusals: Report[] = [];
    instances.forEach((instance, place) => {
      const trip = this.tripOf(instance);
      const prepared = codec.prepare(
        trip?.instance ?? (instance.isVoid ? voided(instance, form.model.variables.length) : instance),
      );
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

  private tripOf(instance: Given): Case | undefined {
    return this.examiner?.pose(instance as TripInstance);
  }

  private decode(entries: readonly Entry[], outputs: Float64Array, backend: BackendInfo["kind"]): Report[] {
    const { cells } = outputRecord(this.form);
    return entries.map((entry, i) =>
      this.report(entry, this.codec.decode(entry, outputs.subarray(i * cells, (i + 1) * cells)), backend),
    );
  }

  private report({ instance, ticket, trip }: Entry, answer: Solution, backend: BackendInfo["kind"]): Report {
    const solution: Solution | TripSolution = trip
      ? { ...answer, verdict: this.examiner!.conclude(trip, answer) }
      : answer;
    const { fault, result } = this.reviewer?.check(instance, solution, backend) ?? {};
    const stage = result ? "reviewed" : this.reviewer ? "doubtful" : "bare";
    return { ticket, stage, solution: result ?? solution, ending: solution.status, fault, isRefused: false };
  }
}
