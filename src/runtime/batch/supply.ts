import type { Solution } from "../../model/solution.ts";
import type { Instance, Job } from "../backend.ts";
import { QueueCodec, type Prepared } from "../memory/queue.ts";
import { Parcels } from "./parcels.ts";

/** Instances that cannot be started are reported in parcels of at most this many. */
const MAX_REFUSALS = 1000;

/** An instance that has been handed out. Two machines may hold it at once, and the first answer counts. */
export interface Task {
  readonly instance: Instance;
  holders: number;
  isSettled: boolean;
  /** What was wrong with the GPU's answer. Only the CPU may give the next. */
  doubt?: string;
}

export interface Held {
  readonly task: Task;
  readonly prepared: Prepared;
}

/** The one queue of a batch. Tasks that came back go first, then the job's instances in order. */
export class Supply {
  readonly codec: QueueCodec;
  readonly refused: Solution[] = [];
  readonly parcels = new Parcels();
  /** How many instances have no answer yet. */
  owed: number;
  private readonly returned: Task[] = [];
  private position = 0;

  constructor(readonly job: Job) {
    this.codec = new QueueCodec(job.compiled, job.options);
    this.owed = job.arrivals ? Infinity : job.instances.count;
  }

  get waiting(): number {
    const { arrivals, instances } = this.job;
    return this.returned.length + (arrivals?.waiting.length ?? instances.count - this.position);
  }

  next(): Task | undefined {
    if (this.waiting === 0 || this.refused.length >= MAX_REFUSALS) return undefined;
    return (
      this.returned.pop() ?? {
        instance: this.job.arrivals?.waiting.shift() ?? this.job.instances.at(this.position++),
        holders: 0,
        isSettled: false,
      }
    );
  }

  /** The input records of up to `count` tasks. Those that cannot be started go to `refused`. */
  encode(
    count: number,
    cells: number,
    next: () => Task | undefined,
  ): { inputs: Float64Array<ArrayBuffer>; held: Held[] } {
    const inputs = this.parcels.take(count * cells);
    const held: Held[] = [];
    for (let task; held.length < count && (task = next());) {
      const prepared = this.codec.prepare(task.instance);
      if (this.codec.encode(prepared, inputs.subarray(held.length * cells, (held.length + 1) * cells))) {
        task.holders++;
        held.push({ task, prepared });
      } else {
        this.settle(task);
        this.refused.push(this.codec.refuse(prepared));
      }
    }
    return { inputs: held.length === count ? inputs : inputs.slice(0, held.length * cells), held };
  }

  settle(task: Task): void {
    task.isSettled = true;
    this.owed--;
  }

  /** From a machine that will not answer them. */
  takeBack(tasks: readonly Task[]): void {
    for (const task of tasks.toReversed()) {
      if (--task.holders === 0 && !task.isSettled) this.returned.push(task);
    }
  }
}
