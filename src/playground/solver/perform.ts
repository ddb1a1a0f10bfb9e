import { InputError, MissingFileError } from "../../index.ts";
import { rememberFaults } from "./backends.ts";
import { runBatch, type BatchControl } from "./batch.ts";
import type { Failure, FromWorker, Order } from "./protocol.ts";
import { QUESTIONS, type Questions } from "./questions.ts";
import { HeavyError } from "./weight.ts";

export { adoptWorkers } from "./backends.ts";

/** Runs a batch or answers a question. Whatever goes wrong is posted as a failure. */
export async function perform(
  order: Order,
  control: BatchControl,
  post: (message: FromWorker) => void,
): Promise<void> {
  const { id } = order;
  try {
    if (order.kind === "solve") {
      rememberFaults(order.faults);
      await runBatch(order.request, order.finished, control, (update) =>
        post({ kind: "update", id, update }),
      );
    } else {
      const answer = await QUESTIONS[order.question as keyof Questions](order.input as never, control.signal);
      post({ kind: "answer", id, answer });
    }
  } catch (error) {
    post({ kind: "failure", id, failure: failureOf(error) });
  }
}

function failureOf(error: unknown): Failure {
  if (error instanceof MissingFileError)
    return {
      cause: "input",
      message: `this needs the file ${error.file}.`,
      span: error.span,
      missing: error.file,
    };
  if (error instanceof InputError) return { cause: "input", message: error.reason, span: error.span };
  if (error instanceof HeavyError) return { cause: "heavy", message: error.message };
  return { cause: "fault", message: `The solver failed: ${error instanceof Error ? error.message : error}` };
}
