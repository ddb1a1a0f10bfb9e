import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import type { Readable } from "node:stream";
import { needDebianPackages } from "../tools/debian.ts";

export const WINDOW = { width: 1366, height: 768 };

/** What the tests need of a browser. Playwright drives only its own builds of Firefox and WebKit. */
export interface Driver {
  goto(url: string): Promise<void>;
  /** The value of an expression in the page, awaited. */
  evaluate(expression: string): Promise<unknown>;
  click(x: number, y: number): Promise<void>;
  /** Presses Control and A, and then each character's key. */
  typeOver(text: string): Promise<void>;
  screenshot(): Promise<Uint8Array>;
  close(): Promise<void>;
}

export async function end(child: ChildProcess): Promise<void> {
  if (child.exitCode === null && child.kill()) await once(child, "exit");
}

/** An X server of its own, with OpenGL in software: without one these browsers have no WebGL. */
export async function openDisplay(): Promise<{ env: NodeJS.ProcessEnv; close(): Promise<void> }> {
  needDebianPackages(["xvfb", "libgl1", "libegl1", "libgles2", "libgl1-mesa-dri", "fonts-dejavu-core"]);
  const screen = `${WINDOW.width + 100}x${WINDOW.height + 200}x24`;
  const server = spawn("Xvfb", ["-displayfd", "3", "-screen", "0", screen, "-nolisten", "tcp"], {
    stdio: ["ignore", "ignore", "ignore", "pipe"],
  });
  const [number] = await once(server.stdio[3] as Readable, "data");
  return { env: { ...process.env, DISPLAY: `:${String(number).trim()}` }, close: () => end(server) };
}
