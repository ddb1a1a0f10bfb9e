import { nextTurn } from "../cpu/turns.ts";
import type { Form } from "../memory/records.ts";
import { Desk } from "./desk.ts";
import { unpackForm } from "./form.ts";
import type { Call, Notice, WorkerReply, WorkerRequest } from "./protocol.ts";

/** The worker's side: returns the handler for its messages. */
export function serveDesks(
  reply: (message: WorkerReply, transfer: ArrayBuffer[]) => void,
): (request: WorkerRequest) => void {
  const forms = new Map<number, Form>();
  const desks = new Map<number, Desk>();

  const heed = (notice: Notice): void => {
    if (notice.kind === "learn")
      forms.set(notice.form, "outline" in notice.content ? unpackForm(notice.content) : notice.content);
    else if (notice.kind === "forget") forms.delete(notice.form);
    else if (notice.kind === "open") desks.set(notice.desk, new Desk(forms.get(notice.form)!, notice.brief));
    else if (notice.kind === "seat") desks.get(notice.desk)!.seat(notice.program);
    else {
      desks.get(notice.desk)!.close();
      desks.delete(notice.desk);
    }
  };

  /** With the large array of the answer, if there is one. */
  const answerTo = async (call: Call): Promise<[answer: unknown, bulk?: Float64Array]> => {
    if (call.kind === "greet") return [undefined];
    const desk = desks.get(call.desk);
    if (!desk) throw new Error("the job has ended");
    if (desk.ready) await desk.ready;
    if (call.kind === "settle") return [await desk.settle(call)];
    if (call.kind === "work") {
      const answer = await desk.work(call);
      return [answer, answer.reports.cells];
    }
    const answer = call.kind === "encode" ? desk.encode(call) : desk.read(call);
    return [answer, "inputs" in answer ? answer.inputs : answer.cells];
  };

  const serve = (request: Call & { call: number }): Promise<void> => {
    const { call } = request;
    return answerTo(request).then(
      ([answer, bulk]) => reply({ call, answer }, bulk?.buffer instanceof ArrayBuffer ? [bulk.buffer] : []),
      (error: Error) => reply({ call, error: error.message }, []),
    );
  };

  let working = Promise.resolve();
  return (request) => {
    if (!("call" in request)) heed(request);
    // Before a machine goes on, its answer is sent, and what a GPU waits for is done.
    else if (request.kind === "work") working = working.then(nextTurn).then(() => serve(request));
    else void serve(request);
  };
}
