/** The npm package works outside the checkout, from `npm pack` and from a git URL of the last commit. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { pathToFileURL } from "node:url";
import { chromium } from "@playwright/test";
import { test } from "vitest";
import { findChromium, QUIET_FLAGS } from "../../.config/chromium.js";
import { serveFolder } from "../../src/cli/serve.ts";
import { Desk, ROOT } from "../../src/testing/cli.ts";

const INSTALL = "npm install --prefer-offline --no-audit --no-fund";
const SOLVED = "solved 100, the largest x is 1.000";

function project(): Desk {
  const desk = new Desk(null);
  desk.write("package.json", '{ "private": true, "type": "module" }');
  desk.writeFilesOf("command-line.md");
  desk.writeFilesOf("library.md");
  return desk;
}

function checkNode(desk: Desk): void {
  for (const name of [
    "react",
    "react-dom",
    "monaco-editor",
    "three",
    "vite",
    "typescript",
    "tsx",
    "esbuild",
  ]) {
    assert(!existsSync(desk.path(`node_modules/${name}`)), `${name} was installed`);
  }
  const lines = desk
    .must("node_modules/.bin/webipm solve can.mod --table cans.csv --json")
    .trim()
    .split("\n");
  assert.deepEqual(
    lines.map((line) => JSON.parse(line).status),
    ["optimal", "optimal"],
  );
  assert.equal(desk.must("node batch.mjs").trim(), SOLVED);
  assert.match(desk.must("node sweep.mjs"), /^4.2426 9.0000\ninstance,status/);
}

function checkWithoutGpu(desk: Desk): void {
  const { status, stdout, stderr } = desk.run("node_modules/.bin/webipm solve can.mod --backend gpu --json");
  assert.deepEqual([status, stdout], [2, ""]);
  assert.match(stderr, /optional package "webgpu" \(npm install webgpu\)/);
}

/** With no other types installed, and the package's own checked too. A wrong use must be caught. */
function checkTypes(desk: Desk): void {
  desk.write("typed.ts", `${desk.read("batch.mjs")}// @ts-expect-error\ncompile({ model: 1 });\n`);
  for (const modules of ["--module nodenext", "--module esnext --moduleResolution bundler"]) {
    desk.must(
      `node '${ROOT}node_modules/typescript/bin/tsc' --noEmit --strict --target es2022 ${modules} typed.ts`,
    );
  }
}

/** Gives the page's first message. Any error on the way is a failure. */
async function visit(url: string, awaited: "message" | "editor"): Promise<string> {
  const browser = await chromium.launch({ executablePath: findChromium(), args: QUIET_FLAGS });
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(180_000);
    const failure = new Promise<never>((_, reject) => {
      page.on("pageerror", reject);
      page.on(
        "response",
        (response) => response.ok() || reject(new Error(`${response.status()} for ${response.url()}`)),
      );
    });
    const seen =
      awaited === "message"
        ? page.waitForEvent("console").then((message) => message.text())
        : page.locator(".monaco-editor .view-lines", { hasText: "param" }).first().innerText();
    return (await Promise.race([failure, Promise.all([seen, page.goto(url)])]))[0];
  } finally {
    await browser.close();
  }
}

/** The first example in a page: once through a bundler, once with the package's files as they are. */
async function checkBrowser(desk: Desk): Promise<void> {
  const page = '<link rel="icon" href="data:,"><script type="module" src="./batch.mjs"></script>';
  const imports = { webipm: "./node_modules/webipm/lib/browser/index.js" };
  desk.write("index.html", page);
  desk.write("plain.html", `<script type="importmap">${JSON.stringify({ imports })}</script>${page}`);
  desk.must(`node '${ROOT}node_modules/vite/bin/vite.js' build --base ./ --logLevel error`);
  const server = await serveFolder(desk.folder, 0);
  try {
    const site = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    for (const path of ["dist/index.html", "plain.html"])
      assert.equal(await visit(`${site}/${path}`, "message"), SOLVED);
  } finally {
    server.close();
  }
}

async function checkServe(desk: Desk, look: (url: string) => Promise<string>, wanted: RegExp): Promise<void> {
  const server = desk.start("node_modules/.bin/webipm serve --port 0");
  try {
    const [line] = await Promise.race([once(server.stdout, "data"), once(server.stderr, "data")]);
    const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(line)) ?? assert.fail(String(line));
    assert.match(await look(url), wanted);
  } finally {
    server.kill();
  }
}

async function fromTarball(desk: Desk): Promise<void> {
  const [{ filename }] = JSON.parse(
    desk.must(`cd '${ROOT}' && npm pack --json --pack-destination '${desk.folder}'`),
  );
  desk.must(`${INSTALL} --omit=optional ./${filename}`);
  checkNode(desk);
  checkWithoutGpu(desk);
  checkTypes(desk);
  await checkBrowser(desk);
  await checkServe(desk, (url) => visit(url, "editor"), /param/);
}

async function fromGit(desk: Desk): Promise<void> {
  desk.must(`git clone --quiet --bare '${ROOT}' webipm.git`);
  desk.must(`${INSTALL} 'git+${pathToFileURL(desk.path("webipm.git"))}'`);
  assert(existsSync(desk.path("node_modules/webgpu")), "the GPU binding was not installed");
  checkNode(desk);
  await checkServe(desk, async (url) => (await fetch(`${url}examples/nav.mod`)).text(), /minimize/);
}

test.each(Object.entries({ pack: fromTarball, git: fromGit }))(
  "from %s, the command, the library and the playground work",
  async (_, check) => {
    const desk = project();
    await check(desk).finally(() => desk.remove());
  },
);
