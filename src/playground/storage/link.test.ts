import { existsSync, readdirSync } from "node:fs";
import fc from "fast-check";
import { strToU8, zlibSync } from "fflate";
import { describe, expect, test } from "vitest";
import { InputError } from "../../model/source.ts";
import { toBase64 } from "./base64.ts";
import { hashOf, listExampleTexts, readText } from "./example-texts.ts";
import { readWork, writeWork } from "./format.ts";
import { MOST_UNPACKED_BYTES, packLink, unpackLink } from "./link.ts";
import { EMPTY_WORK } from "./work.ts";

const site = async (path) => readText(`public/${path}`);
const offline = async () => Promise.reject(new Error("offline"));
const fixture = (name) => readText(new URL(`fixtures/${name}`, import.meta.url).pathname).trim();
const workOn = (name, text, more = {}) => ({
  ...EMPTY_WORK,
  source: { ...EMPTY_WORK.source, model: { name, text }, ...more },
});

describe("frozen examples", () => {
  test.each(listExampleTexts())("$name has a frozen copy: if not, `npm run freeze`", ({ name, hash }) => {
    expect(existsSync(`public/frozen/${hash}.txt`)).toBe(true);
    expect(JSON.parse(readText("public/frozen/index.json"))[name]).toBe(hash);
  });

  test("no copy has been altered", () => {
    for (const file of readdirSync("public/frozen").filter((name) => name.endsWith(".txt"))) {
      expect(`${hashOf(readText(`public/frozen/${file}`))}.txt`).toBe(file);
    }
  });

  test.each(listExampleTexts())(
    "$name, changed on every eighth line, fits in a short link",
    async ({ name, text }) => {
      const changed = text.split("\n").map((line, i) => (i % 8 === 0 ? `${line} # changed ${i}` : line));
      const work = {
        ...workOn(name, changed.join("\n"), { set: { "a[1]": Math.PI }, options: { tol: "1e-6" }, seed: 7 }),
        selection: 12,
        camera: { position: [Math.E, Math.LN2, Math.SQRT2], target: [Math.LN10, 0, 0] },
      };
      const code = await packLink(work, site);
      // Room for the site's own address.
      expect(code.length).toBeLessThan(2000 - 200);
      expect(await unpackLink(code, site)).toEqual(work);
    },
  );

  test("a link needs its frozen copy alone, whatever has become of the example and the index", async () => {
    const work = workOn("nav.mod", `${readText("public/examples/nav.mod")}# mine\n`);
    const code = await packLink(work, site);
    const later = (path) => (path === `frozen/${code.split(".")[1]}.txt` ? site(path) : offline());
    expect(await unpackLink(code, later)).toEqual(work);
    await expect(unpackLink(code, offline)).rejects.toThrow(/could not be loaded/);
  });
});

describe("format version 1", () => {
  const work = readWork(fixture("work-1.json"), "The fixture");

  test("a work file keeps every field", () => {
    const { webipm, ...fields } = JSON.parse(fixture("work-1.json"));
    expect(webipm).toBe(1);
    expect(work).toEqual(fields);
  });

  test("a link opens the same work", async () => {
    expect(await unpackLink(fixture("link-1.txt"), offline)).toEqual(work);
  });

  test("a link that builds on an example opens the text that it was made from", async () => {
    const { source } = await unpackLink(fixture("link-1-example.txt"), site);
    expect(hashOf(source.model.text)).toBe("42ce62e379e0");
    expect(source.model.text).toContain("param mass default 1.5;");
    expect(source).toMatchObject({ set: { arc: 120 }, instances: 6 });
  });
});

describe("a link", () => {
  test("keeps any text, a binary model and names that JavaScript reserves", async () => {
    await fc.assert(
      fc.asyncProperty(fc.string({ unit: "binary" }), fc.uint8Array(), async (text, bytes) => {
        const set = JSON.parse('{"constructor":1,"__proto__":2}');
        const work = workOn("", "", { model: { name: "constructor", text, bytes }, set });
        expect(writeWork(await unpackLink(await packLink(work, site), site))).toBe(writeWork(work));
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test("that is cut or altered never opens as other work", async () => {
    const code = fixture("link-1.txt");
    const whole = await unpackLink(code, offline);
    for (let at = 0; at < code.length; at += 3) {
      await expect(unpackLink(code.slice(0, at), offline)).rejects.toThrow(/This link is damaged/);
      const altered = `${code.slice(0, at)}${code[at] === "A" ? "B" : "A"}${code.slice(at + 1)}`;
      const outcome = await unpackLink(altered, offline).catch((error) => error);
      if (!(outcome instanceof InputError)) expect(outcome).toEqual(whole);
    }
  });

  test("from a later format says so", async () => {
    await expect(unpackLink("2.anything", offline)).rejects.toThrow(/newer webipm/);
  });

  test("with a wrong field names it", async () => {
    const json = writeWork(workOn("a.mod", "", { instances: -1 }));
    await expect(unpackLink(`1..${toBase64(zlibSync(strToU8(json)))}`, offline)).rejects.toThrow(
      /source.instances/,
    );
  });

  test("that unpacks beyond the limit is refused", async () => {
    const code = `1..${toBase64(zlibSync(new Uint8Array(10 * MOST_UNPACKED_BYTES)))}`;
    await expect(unpackLink(code, offline)).rejects.toThrow(/unpacks to more than 2 MB/);
  });

  test("is not made where it would be too long, or unpack beyond the limit", async () => {
    const noise = Array.from({ length: 5000 }, (_, i) => Math.sin(i)).join();
    expect(await packLink(workOn("a.mod", noise), site)).toBeUndefined();
    expect(await packLink(workOn("a.mod", " ".repeat(MOST_UNPACKED_BYTES)), site)).toBeUndefined();
  });
});
