import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { exportResults } from "../../export/index.ts";
import { compile, openCpuBackend, solveAll } from "../../index.ts";
import { rangeOf, WHOLE } from "../arguments.ts";
import { Desk } from "../../testing/cli.ts";
import { openDataset } from "./dataset.ts";
import { identify } from "./manifest.ts";
import { mergeCommand } from "./merge.ts";

const MODEL =
  "param a default 1, >= 0; param b default Normal(0, 1); var x; minimize f: (x - a)^2 + (x - b)^4;";
const input = { model: MODEL, table: 'a,note\n1,x\n2,"two\n3,optimal,""lines"\n-1,a longer note\n4,\n5,é\n' };
const problem = compile(input);
const run = identify(input, problem, true);
const desk = new Desk();
let results;

beforeAll(async () => {
  results = await solveAll(problem, { backend: openCpuBackend() });
  desk.write("m.mod", MODEL);
  for (const stream of [process.stdout, process.stderr]) vi.spyOn(stream, "write").mockReturnValue(true);
});
afterAll(() => desk.remove());

const bytes = (name) => readFileSync(desk.path(name));
const exported = async (format) =>
  Buffer.from(await (await exportResults(problem, results, format)).arrayBuffer());
const open = (name, manifest = {}, overwrite = false) =>
  openDataset(desk.path(name), problem, { run, shard: WHOLE, ...manifest }, overwrite);
const merge = (names, out) =>
  mergeCommand(
    names.map((name) => desk.path(name)),
    { out: desk.path(out) },
  );

async function complete(name, manifest = {}) {
  const dataset = await open(name, manifest);
  const { first, end } = rangeOf(manifest.shard ?? WHOLE, results.length);
  dataset.append(
    results
      .slice(first, end)
      .filter(({ instance }) => !dataset.has(instance))
      .reverse(),
  );
  await dataset.finish();
  return name;
}

function dropDigest(name) {
  desk.write(`${name}.run`, JSON.stringify({ ...JSON.parse(desk.read(`${name}.run`)), digest: undefined }));
}

const shards = (stem, format, parts) =>
  Promise.all(
    Array.from({ length: parts }, (_, i) =>
      complete(`${stem}-${i + 1}.${format}`, { shard: { part: i + 1, parts } }),
    ),
  );

describe.each(["csv", "jsonl", "npz"])("a .%s file", (format) => {
  test("resumes to the same bytes wherever it was cut", async () => {
    const name = `cut.${format}`;
    const growing = format === "npz" ? `${name}.partial` : name;
    const dataset = await open(name);
    dataset.append([results[3], results[1], results[2]]);
    dataset.close();
    const [written, wanted] = [bytes(growing), await exported(format)];
    const lineEnds = [...written.keys()].filter((i) => written[i] === 10);
    for (const length of [0, 5, ...lineEnds.flatMap((i) => [i, i + 1, i + 9])]) {
      desk.write(growing, written.subarray(0, length));
      await complete(name);
      expect(bytes(name).equals(wanted), `cut at ${length}`).toBe(true);
    }
    expect(existsSync(desk.path(`${name}.partial`))).toBe(false);
    const again = await open(name);
    expect([again.statuses, again.has(4)]).toEqual([{ optimal: 4, "invalid-model": 1 }, true]);
    again.close();
  });

  test.each([2, 7])("is what %i shards merge into", async (parts) => {
    await merge((await shards(`of${parts}`, format, parts)).reverse(), `all${parts}.${format}`);
    expect(bytes(`all${parts}.${format}`).equals(await exported(format))).toBe(true);
  });

  test.each([true, false])(
    "that was copied over another is refused, with a digest: %s",
    async (hasDigest) => {
      const names = await shards(`copied-${hasDigest}`, format, 5);
      if (!hasDigest) names.forEach(dropDigest);
      await merge(names, `sound-${hasDigest}.${format}`);
      desk.write(names[1], bytes(names[0]));
      await expect(merge(names, `copied.${format}`)).rejects.toThrow(/-2\.\w+ is not the shard 2\/5 that/);
      await expect(open(names[1], { shard: { part: 2, parts: 5 } })).rejects.toThrow(
        "something else than this run",
      );
      expect(bytes(names[1]).equals(bytes(names[0]))).toBe(true);
    },
  );

  test("that was redone with another seed is refused", async () => {
    const name = await complete(`seeded.${format}`);
    const other = compile({ ...input, seed: 1 });
    const redone = await exportResults(other, await solveAll(other, { backend: openCpuBackend() }), format);
    desk.write(name, Buffer.from(await redone.arrayBuffer()));
    await expect(merge([name], `reseeded.${format}`)).rejects.toThrow("another file was copied over it");
    if (format !== "npz") dropDigest(name);
    await expect(open(name)).rejects.toThrow("something else than this run");
  });

  test.each([true, false])(
    "that was cut off when complete is solved again, with a digest: %s",
    async (hasDigest) => {
      const name = await complete(`late-${hasDigest}.${format}`);
      if (!hasDigest) dropDigest(name);
      desk.write(name, bytes(name).subarray(0, -30));
      await complete(name);
      expect(bytes(name).equals(await exported(format))).toBe(true);
    },
  );

  test("that was cut short is not merged", async () => {
    const names = await shards("short", format, 2);
    desk.write(names[1], bytes(names[1]).subarray(0, -30));
    await expect(merge(names, `short.${format}`)).rejects.toThrow(/short-2.* is (damaged|not complete)/);
    expect(existsSync(desk.path(`short.${format}`))).toBe(false);
  });
});

test("another run's file, or a stranger's, is kept unless it is to be overwritten", async () => {
  await complete("mine.csv");
  desk.write("notes.csv", "a,b\n");
  await expect(open("mine.csv", { run: { ...run, seed: 9 } })).rejects.toThrow("a run with another seed");
  await expect(open("mine.csv", { shard: { part: 1, parts: 2 } })).rejects.toThrow("holds shard 1/1");
  await expect(open("notes.csv")).rejects.toThrow("--overwrite");
  expect([bytes("mine.csv"), desk.read("notes.csv")]).toEqual([await exported("csv"), "a,b\n"]);
  (await open("notes.csv", {}, true)).close();
  expect(desk.read("notes.csv")).toMatch(/^instance,status/);
});

test("says so where it cannot lock a file", async () => {
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("darwin");
  (await open("unlocked.csv").finally(() => platform.mockRestore())).close();
  expect(process.stderr.write).toHaveBeenCalledWith(expect.stringMatching(/unlocked.csv cannot be locked/));
});

test("a merge names the shard that is missing, unfinished or from another run", async () => {
  const [one, two, three] = await shards("p", "jsonl", 3);
  const shard = { part: 2, parts: 3 };
  (await open("open.jsonl", { shard })).close();
  await complete("other.jsonl", { shard, run: { ...run, model: "0" } });
  await expect(merge([one, three], "p.jsonl")).rejects.toThrow("shard 2/3 is missing");
  await expect(merge([one, "open.jsonl", three], "p.jsonl")).rejects.toThrow(
    /shard 2\/3 in .*open.jsonl is not complete/,
  );
  await expect(merge([one, "other.jsonl", three], "p.jsonl")).rejects.toThrow("a run with another model");
  await expect(merge([one, two, "open.jsonl", three], "p.jsonl")).rejects.toThrow("are both shard 2/3");
});

test("a run that is killed goes on without repeats or gaps, and keeps a second writer out", async () => {
  const count = 1500;
  const command = `webipm solve m.mod --instances ${count} --out killed.jsonl --json`;
  // Nobody reads what it prints, so it stalls with a part of the batch on disk.
  const child = desk.start(command);
  const size = () => statSync(desk.path("killed.jsonl"), { throwIfNoEntry: false })?.size ?? 0;
  try {
    await vi.waitUntil(() => size() > 0, { timeout: 200_000, interval: 10 });
    child.kill("SIGSTOP");
    if (process.platform === "linux") expect(desk.run(command).stderr).toMatch("another webipm is writing");
  } finally {
    child.kill("SIGKILL");
  }
  await once(child, "exit");
  const before = desk.read("killed.jsonl").split("\n").length - 1;
  expect(before).toBeLessThan(count);
  expect(desk.must(`${command} --workers 1 --trace resumed.trace`).split("\n").length - 1).toBe(
    count - before,
  );
  desk.must(`webipm solve m.mod --instances ${count} --out straight.jsonl --trace straight.trace`);
  expect(desk.read("resumed.trace")).toBe(desk.read("straight.trace"));
  expect(bytes("killed.jsonl").equals(bytes("straight.jsonl"))).toBe(true);
});
