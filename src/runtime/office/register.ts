import { BackendError } from "../backend.ts";
import type { Layout } from "../memory/layout.ts";

/** What a machine holds. It numbers its records as they come, and so knows nothing of instances that were refused. */
export class Register<Entry extends { readonly ticket: number }> {
  private readonly held = new Map<number, Entry>();
  private count = 0;

  constructor(private readonly layout: Layout) {}

  add(entry: Entry): void {
    this.held.set(this.count++, entry);
  }

  /** Puts the entries' tickets in place of the machine's numbers. This must come before `release`. */
  relabel(history: Uint32Array): void {
    for (let at = 0; at < history.length; at += 2) history[at] = this.held.get(history[at])?.ticket ?? -1;
  }

  /** The entry that each output record answers. */
  release(outputs: Float64Array): Entry[] {
    const { offsets, sizes } = this.layout;
    const entries: Entry[] = [];
    for (let at = offsets.outTicket - offsets.outputs; at < outputs.length; at += sizes.outputCells) {
      const entry = this.held.get(outputs[at]);
      if (!entry) throw new BackendError("the GPU answered for an instance that it was not given");
      this.held.delete(outputs[at]);
      entries.push(entry);
    }
    return entries;
  }
}
