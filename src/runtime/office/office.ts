import type { BackendInfo, Instance, Job, Reviewed } from "../backend.ts";
import type { Station } from "../batch/station.ts";
import type { CpuProgram } from "../cpu/engine.ts";
import { Pool } from "../cpu/pool.ts";
import { programFor } from "../cpu/program.ts";
import { inThisThread, type Thread } from "../cpu/thread.ts";
import type { Doubtful } from "../review/reviewer.ts";
import { THREAD_DEPTH } from "./outbox.ts";
import type { Call, Calls, Question } from "./protocol.ts";
import { unpackReports, type Report } from "./reports.ts";

interface Place {
  readonly thread: Thread;
  readonly desk: number;
  hasProgram?: boolean;
}

/** The calling thread's side of a job's desks. One is opened in a worker when that is first given work. */
export class Office {
  readonly pool: Pool;
  private readonly places = new Map<number, Place>();
  private secondProgram?: CpuProgram;

  constructor(
    readonly job: Job,
    private readonly host: BackendInfo["kind"],
  ) {
    this.pool = job.pool ?? new Pool(1, inThisThread);
  }

  /** That worker's desk, which is opened if need be. */
  placeAt(index: number): Place {
    if (!this.places.has(index)) {
      const { compiled, options, solvedUnder, review = false } = this.job;
      const thread = this.pool.at(index);
      const desk = thread.openDesk(compiled, {
        options,
        solvedUnder,
        backSolves: compiled.backSolves,
        review,
        host: this.host,
      });
      this.places.set(index, { thread, desk });
    }
    return this.places.get(index)!;
  }

  /** Gives that worker's desk a machine of its own, whose records then never leave the worker. */
  seat(index: number, program: CpuProgram): Station {
    const place = this.placeAt(index);
    place.thread.tell({ kind: "seat", desk: place.desk, program });
    return {
      layout: program.layout,
      lanes: 1,
      depth: THREAD_DEPTH,
      work: async (instances, wantsPreviews) => {
        const answer = await this.ask(place, "work", { instances, wantsPreviews });
        const reports = unpackReports(this.job.compiled, answer.reports);
        const { firstTick, history, previews } = answer;
        return { firstTick, history, previews, ended: reports.length, reports };
      },
      close() {},
    };
  }

  /** The input records of those that can be started, and reports of the others, whose tickets are their places. */
  async encode(instances: readonly Instance[]): Promise<{ inputs: Float64Array; refusals: Report[] }> {
    const { inputs, reports } = await this.ask(this.idlest(), "encode", { instances });
    return { inputs, refusals: unpackReports(this.job.compiled, reports) };
  }

  /** `outputs` has a record for each instance, and is given away. */
  async read(
    instances: readonly Instance[],
    outputs: Float64Array<ArrayBuffer>,
    backend: BackendInfo["kind"],
  ): Promise<Report[]> {
    const question = { instances, outputs, backend };
    return unpackReports(
      this.job.compiled,
      await this.ask(this.idlest(), "read", question, [outputs.buffer]),
    );
  }

  /** The results of the first few, as many as that worker gets through in a moment. */
  async settle(index: number, cases: readonly Doubtful[]): Promise<Reviewed[]> {
    const { compiled, options } = this.job;
    const place = this.placeAt(index);
    const program = place.hasProgram
      ? undefined
      : (this.secondProgram ??= programFor(compiled, { options }, 1, 1));
    place.hasProgram = true;
    return this.ask(place, "settle", {
      instances: cases.map(({ instance }) => instance),
      cases: cases.map(({ solution, backend, reason }) => ({ solution, backend, reason })),
      program,
    });
  }

  close(): void {
    for (const { thread, desk } of this.places.values()) thread.tell({ kind: "close", desk });
    this.places.clear();
  }

  private idlest(): Place {
    return this.placeAt(this.pool.idlest()!);
  }

  private ask<Kind extends keyof Calls>(
    { thread, desk }: Place,
    kind: Kind,
    question: Question<Kind>,
    transfer?: ArrayBuffer[],
  ): Promise<ReturnType<Calls[Kind]>> {
    return thread.ask({ kind, desk, ...question } as Call, transfer) as Promise<ReturnType<Calls[Kind]>>;
  }
}
