// What the calling thread and a worker say to each other. A worker has a desk for each job that is running.
import type { Options } from "../../model/options.ts";
import type { BackendInfo, Reviewed } from "../backend.ts";
import type { CpuProgram } from "../cpu/engine.ts";
import type { Progress } from "../machine.ts";
import type { Form } from "../memory/records.ts";
import type { Doubtful } from "../review/reviewer.ts";
import type { PackedForm } from "./form.ts";
import type { SentInstances } from "./instances.ts";
import type { PackedReports } from "./reports.ts";

export interface Brief {
  readonly options: Options;
  readonly solvedUnder?: Options;
  readonly backSolves?: number;
  readonly review: boolean;
  /** The kind of back end that is said to have refused an instance that cannot be started. */
  readonly host: BackendInfo["kind"];
}

/** What a desk can be asked, and what it answers. A report's ticket is its instance's place among those of the call. */
export interface Calls {
  /** For the desk's own machine, where tickets count on from call to call. */
  work(call: {
    instances: SentInstances;
    wantsPreviews: boolean;
  }): Omit<Progress, "outputs"> & { reports: PackedReports };
  /** The input records of those that can be started, and reports of the others. */
  encode(call: { instances: SentInstances }): { inputs: Float64Array; reports: PackedReports };
  read(call: {
    instances: SentInstances;
    outputs: Float64Array;
    backend: BackendInfo["kind"];
  }): PackedReports;
  /** The results of the first few, as many as there was time for. The first call brings the program of one slot. */
  settle(call: {
    instances: SentInstances;
    cases: readonly Omit<Doubtful, "instance">[];
    program?: CpuProgram;
  }): Reviewed[];
}

export type Question<Kind extends keyof Calls> = Parameters<Calls[Kind]>[0];

/** These get no answer. A worker keeps a model's form from one job to the next, until it is told to forget it. */
export type Notice =
  | { readonly kind: "learn"; readonly form: number; readonly content: PackedForm | Form }
  | { readonly kind: "forget"; readonly form: number }
  | { readonly kind: "open"; readonly desk: number; readonly form: number; readonly brief: Brief }
  | { readonly kind: "seat"; readonly desk: number; readonly program: CpuProgram }
  | { readonly kind: "close"; readonly desk: number };

export type Call =
  | { [Kind in keyof Calls]: { readonly kind: Kind; readonly desk: number } & Question<Kind> }[keyof Calls]
  | { readonly kind: "greet" };

export type WorkerRequest = Notice | (Call & { readonly call: number });

export type WorkerReply = { readonly call: number } & (
  { readonly answer: unknown } | { readonly error: string }
);
