import type { Instance, Job } from "../backend.ts";

/** An instance that has been handed out. Two machines may hold it at once, and the first answer counts. */
export interface Task {
  readonly instance: Instance;
  holders: number;
  isSettled: boolean;
  /** What was wrong with the GPU's answer. Only the CPU may give the next. */
  doubt?: string;
}

/** The one queue of a batch. Tasks that came back go first, then the job's instances in order. */
export class Supply {
  /** How many instances have no answer yet. */
  owed: number;
  private readonly returned: Task[] = [];
  private position = 0;

  constructor(readonly job: Job) {
    this.owed = job.arrivals ? Infinity : job.instances.count;
  }

  get waiting(): number {
    const { arrivals, instances } = this.job;
    return this.returned.length + (arrivals?.waiting.length ?? instances.count - this.position);
  }

  next(): Task | undefined {
    if (this.waiting === 0) return undefined;
    return (
      this.returned.pop() ?? {
        instance: this.job.arrivals?.waiting.shift() ?? this.job.instances.at(this.position++),
        holders: 0,
        isSettled: false,
      }
    );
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
