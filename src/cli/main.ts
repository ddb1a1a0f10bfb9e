#!/usr/bin/env node
import { setImmediate } from "node:timers/promises";
import { EXIT } from "./exit.ts";
import { systemReason } from "./files.ts";
import { run } from "./program.ts";
import { tell } from "./terminal.ts";

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that has had enough, such as `head`, is no fault.
  if (error.code === "EPIPE") process.exit(EXIT.closedPipe);
  tell(`cannot write to standard output: ${systemReason(error) ?? error.message}`);
  process.exit(EXIT.unsolved);
});
// Messages that nobody can be given are no reason to lose results.
process.stderr.on("error", () => {});

const status = await run(process.argv.slice(2));
// A write that failed says so a moment later.
await setImmediate();
// Work that a failed batch left on the device is not waited for, but all that was printed is.
process.stdout.write("", () => process.stderr.write("", () => process.exit(status)));
