import type { Step } from "../../../index.ts";
import type { Change } from "./types.ts";

/** Hands changes to the instances by the model's time, so that a replay has them at the same steps. */
export class Steering<Entry extends Pick<Change, "after" | "values"> = Change> {
  /** The time of the latest step that has begun. A new change can act only on later ones. */
  latest = -1;
  private readonly places = new Map<number, { time: number; changes: number }>();

  constructor(readonly changes: Entry[] = []) {}

  /** For the library's `parameters`. */
  valuesFor(instance: number): Record<string, number> | undefined {
    const { time, changes: had } = this.places.get(instance) ?? { time: 0, changes: 0 };
    let changes = had;
    while (changes < this.changes.length && this.changes[changes].after < time) changes++;
    this.places.set(instance, { time, changes });
    this.latest = Math.max(this.latest, time);
    if (changes === had) return undefined;
    return Object.assign({}, ...this.changes.slice(had, changes).map(({ values }) => values));
  }

  note({ instance, time, duration }: Pick<Step, "instance" | "time" | "duration">): void {
    this.places.get(instance)!.time = time + duration;
  }

  /** A change joins the last one if no step has begun since. */
  add(change: Omit<Entry, "after">): void {
    const last = this.changes.at(-1)?.after === this.latest ? this.changes.pop() : undefined;
    const values = { ...last?.values, ...change.values };
    this.changes.push({ ...change, values, after: this.latest } as Entry);
  }
}
