import { serveDesks } from "../../tooling/index.ts";

export const handle = serveDesks((message, transfer) => postMessage(message, { transfer }));
