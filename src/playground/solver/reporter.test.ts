import { expect, test, vi } from "vitest";
import { Reporter } from "./reporter.ts";

test("the time before a GPU joins counts for the run, and not for the GPU", () => {
  vi.useFakeTimers();
  const updates = [];
  const reporter = new Reporter(undefined, "auto", undefined, (update) => updates.push(update));
  for (const kind of ["cpu", "gpu"]) {
    reporter.take({ kind: "started", backend: { kind }, slots: 4, lanes: 1 });
    vi.advanceTimersByTime(3000);
  }
  reporter.flush(true);
  vi.useRealTimers();
  expect(updates.at(-1).status).toMatchObject({ seconds: 6, gpu: { since: 3 } });
});
