// A bundle of the command line in .cache/, made anew when any source has changed.
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { buildShaders, bundleForNode, ROOT } from "./bundle.js";

const CACHE = join(ROOT, ".cache", "cli");
/** Older bundles go, but not while a long run may still start a worker from one. */
const KEPT_BUNDLES = 5;
const KEPT_MS = 24 * 3600 * 1000;

function stamp(paths) {
  const hash = createHash("sha256");
  const visit = (path) => {
    const stats = statSync(join(ROOT, path), { throwIfNoEntry: false });
    if (!stats || /^src\/playground$|\.test\.ts$/.test(path)) return;
    if (!stats.isDirectory()) hash.update(`${path} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}\n`);
    else for (const name of readdirSync(join(ROOT, path))) visit(`${path}/${name}`);
  };
  paths.forEach(visit);
  return hash.digest("hex").slice(0, 16);
}

/** The shaders' build reads the options and the operations too. Its output is stamped, as anyone may remove it. */
function ensureShaders() {
  const sources = stamp(["shaders", "src/lowering", "src/model"]);
  const current = () => `${sources} ${stamp(["src/generated"])}`;
  const record = join(CACHE, "shaders");
  if (existsSync(record) && readFileSync(record, "utf8") === current()) return;
  buildShaders();
  writeFileSync(record, current());
}

function removeOldBundles() {
  const bundles = readdirSync(CACHE)
    .filter((name) => name !== "shaders")
    .map((name) => ({
      name,
      age: Date.now() - (statSync(join(CACHE, name), { throwIfNoEntry: false })?.mtimeMs ?? 0),
    }))
    .sort((a, b) => a.age - b.age);
  for (const { name, age } of bundles.slice(KEPT_BUNDLES)) {
    if (age > KEPT_MS) rmSync(join(CACHE, name), { recursive: true, force: true });
  }
}

/** A bundle is renamed into place when it is whole. Of two commands that make it at once, the first wins. */
async function ensureBundle() {
  const folder = join(CACHE, stamp(["src", "package.json", "package-lock.json", ".config"]));
  if (existsSync(folder)) return folder;
  const draft = `${folder}.${process.pid}`;
  await bundleForNode(draft);
  try {
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
  removeOldBundles();
  return folder;
}

/** The path of an executable that holds the sources as they are now. */
export async function currentCommand() {
  mkdirSync(CACHE, { recursive: true });
  ensureShaders();
  return join(await ensureBundle(), "webipm.js");
}
