import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const { currentCommand } = await import(
  /* @vite-ignore */ pathToFileURL(`${ROOT}.config/cached-bundle.js`).href
);
/** The command line of this checkout, as an executable. */
const WEBIPM: string = await currentCommand();

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** A fenced block of a page in docs/. Words after its language say what it is for, as in "ampl can.mod". */
export interface Block {
  readonly language: string;
  readonly label?: string;
  readonly text: string;
}

export function blocksOf(page: string): Block[] {
  const blocks = readFileSync(join(ROOT, "docs", page), "utf8").matchAll(
    /^```(\w+)(?: (.+))?\n([^]*?)^```$/gm,
  );
  return [...blocks].map(([, language, label, text]) => ({ language, label, text }));
}

/** An empty folder of a user's, who has `webipm` on the PATH. */
export class Desk {
  readonly folder = mkdtempSync(join(tmpdir(), "webipm-"));
  readonly environment: NodeJS.ProcessEnv;

  /** With `webipm` null, the user has yet to install it. */
  constructor(webipm: string | null = WEBIPM) {
    const tools = this.path(".bin");
    mkdirSync(tools);
    if (webipm) symlinkSync(webipm, join(tools, "webipm"));
    // What npm tells the script that runs us is not meant for the user's commands.
    const own = /^(npm_(?!config_)|npm_config_(local_prefix|loglevel|yes|call)$|INIT_CWD$)/;
    const inherited = Object.entries(process.env).filter(([name]) => !own.test(name));
    this.environment = { ...Object.fromEntries(inherited), PATH: `${tools}${delimiter}${process.env.PATH}` };
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  read(name: string): string {
    return readFileSync(this.path(name), "utf8");
  }

  write(name: string, content: string | Uint8Array): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  /** Saves each block of `page` whose label is a file's name. */
  writeFilesOf(page: string): void {
    for (const { label, text } of blocksOf(page)) if (label?.includes(".")) this.write(label, text);
  }

  run(script: string): Outcome {
    const settings = { cwd: this.folder, env: this.environment, maxBuffer: 2 ** 28, timeout: 900_000 };
    return spawnSync("bash", ["-c", `set -eo pipefail\n${script}`], { ...settings, encoding: "utf8" });
  }

  /** The standard output of a script that must succeed. */
  must(script: string): string {
    const { status, stdout, stderr } = this.run(script);
    if (status !== 0) throw new Error(`exit status ${status} from:\n${script}\n${stdout}${stderr}`);
    return stdout;
  }

  /** One command, whose process is the caller's to end. */
  start(command: string): ChildProcessWithoutNullStreams {
    return spawn("bash", ["-c", `exec ${command}`], { cwd: this.folder, env: this.environment });
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
