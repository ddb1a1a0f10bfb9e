import { parentPort } from "node:worker_threads";
import { serveDesks } from "../office/serve.ts";

const port = parentPort!;
port.on(
  "message",
  serveDesks((message, transfer) => port.postMessage(message, transfer)),
);
