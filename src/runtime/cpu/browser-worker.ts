import type { WorkerRequest } from "../office/protocol.ts";
import { serveDesks } from "../office/serve.ts";

const handle = serveDesks((message, transfer) => postMessage(message, { transfer }));
addEventListener("message", (event: MessageEvent<WorkerRequest>) => handle(event.data));
