// Safari's engine, as WebKitGTK builds it, through the W3C's WebDriver protocol.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import { needDebianPackages } from "../tools/debian.ts";
import { end, openDisplay, WINDOW, type Driver } from "./driver.ts";

const CONTROL = "\uE009";
const PATIENCE_MS = 300_000;
/** MiniBrowser's own bar. */
const TOOLBAR_PIXELS = 40;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function ask<Value>(url: string, method: string = "GET", body?: object): Promise<Value> {
  const response = await fetch(url, { method, body: body && JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
  return value;
}

async function startSession(server: string): Promise<string> {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await ask(`${server}/status`).catch(() => false)) && Date.now() < deadline) await setTimeout(100);
  const capabilities = { alwaysMatch: { timeouts: { script: PATIENCE_MS } } };
  const { sessionId } = await ask<{ sessionId: string }>(`${server}/session`, "POST", { capabilities });
  return `${server}/session/${sessionId}`;
}

const stroke = (value: string): object[] => ["keyDown", "keyUp"].map((type) => ({ type, value }));

export async function openWebKit(): Promise<Driver> {
  needDebianPackages(["webkit2gtk-driver"]);
  const [display, port] = [await openDisplay(), await freePort()];
  const server = spawn("WebKitWebDriver", [`--port=${port}`, "--host=127.0.0.1"], {
    env: display.env,
    stdio: "ignore",
  });
  const clear = (): Promise<void> => end(server).finally(display.close);
  const session = await startSession(`http://127.0.0.1:${port}`).catch(async (error) => {
    await clear();
    throw error;
  });
  const post = <Value>(path: string, body: object): Promise<Value> => ask(`${session}/${path}`, "POST", body);
  const act = (type: string, actions: object[]): Promise<void> =>
    post("actions", { actions: [{ type, id: type, actions }] });
  await post("window/rect", { ...WINDOW, height: WINDOW.height + TOOLBAR_PIXELS });
  return {
    goto: (url) => post("url", { url }),
    evaluate: (expression) => post("execute/sync", { script: `return ${expression}`, args: [] }),
    click: (x, y) =>
      act("pointer", [
        { type: "pointerMove", x, y },
        ...["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 })),
      ]),
    async typeOver(text) {
      const [hold, release] = stroke(CONTROL);
      await act("key", [hold, ...stroke("a"), release]);
      await act("key", [...text].flatMap(stroke));
    },
    screenshot: async () => Buffer.from(await ask<string>(`${session}/screenshot`), "base64"),
    close: () => ask<void>(session, "DELETE").finally(clear),
  };
}
