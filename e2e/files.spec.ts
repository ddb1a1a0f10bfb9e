import { strFromU8, unzipSync } from "fflate";
import { sheetRows, workbookOf } from "../src/testing/workbook.ts";
import { expect, test } from "./fixtures.ts";
import { DISC, HS071 } from "./models.ts";

const NEEDS_DATA = DISC.replace("param a default 3", "param a");

test("models, data and tables are opened, dropped and pasted", async ({ page, playground }) => {
  await playground.open(HS071);
  await playground.openFiles({ "disc.mod": NEEDS_DATA, "disc.dat": "param a := 5;" });
  await playground.expectCost(16);

  await test.step("a spreadsheet's UTF-16 table is dropped", async () => {
    const bytes = [...Buffer.from("\ufeffA;label\r\n2,5;x\r\n3,5;y\r\n", "utf16le")];
    const dataTransfer = await page.evaluateHandle((bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "targets.csv"));
      return transfer;
    }, bytes);
    await page.dispatchEvent("main", "drop", { dataTransfer });
    await playground.expectCost((1.5 ** 2 + 2.5 ** 2) / 2);
    await expect(playground.messages).toContainText("label");
  });

  await test.step("a workbook's first sheet takes its place", async () => {
    await playground.openFiles({ "targets.xlsx": workbookOf(sheetRows([["a"], [4], [6]])) });
    await playground.expectCost((9 + 25) / 2);
  });

  await test.step("cells are pasted in its place, and removed", async () => {
    await page.context().grantPermissions(["clipboard-write"]);
    await page.evaluate(() => navigator.clipboard.writeText("a\tradius\n4\t1\n4\t2\n4\t2\n"));
    await page.getByRole("heading", { level: 1 }).click();
    await page.keyboard.press("ControlOrMeta+v");
    await playground.expectCost(17 / 3, 4);
    await expect(playground.tab("targets.csv")).toBeHidden();
    await playground.tab("pasted.csv").click();
    await playground.button("Remove pasted.csv").click();
    await playground.expectCost(16);
  });

  await test.step("a binary .nl file opens, and is still there after a reload", async () => {
    const [int, real] = [(n: number) => Int32Array.of(n).buffer, (x: number) => Float64Array.of(x).buffer];
    const header = "b3 1 1 0\n 1 0 1 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 1 1\n 0 0 0 0 0\n 0 1\n 0 0\n 0 0 0 0 0\n";
    // Minimise 8 x over x ≥ 2.
    const pieces = [
      header,
      "O",
      int(0),
      int(0),
      "n",
      real(0),
      "b2",
      real(2),
      "G",
      int(0),
      int(1),
      int(0),
      real(8),
    ];
    await playground.openFiles({ "line.nl": new Uint8Array(await new Blob(pieces).arrayBuffer()) });
    await expect(playground.tab("line.nl")).toBeVisible();
    await page.reload();
    await expect(page.getByText("A binary .nl file")).toBeVisible();
    await playground.expectCost(16);
  });

  await test.step("a file that is none of these is refused, and nothing changes", async () => {
    await playground.openFiles({ "book.xlsx": new Uint8Array([80, 75, 3, 4, 0, 0, 0, 8, 200, 0, 0, 9, 7]) });
    await expect(playground.notices).toContainText("book.xlsx is no .xlsx workbook");
    await playground.expectCost(16);
  });
});

test("an instance exported as .nl opens again, with its names", async ({ page, playground }) => {
  await playground.open(`${DISC}option ipopt_options 'tol=1e-7';`, {
    files: [{ name: "a.csv", text: "a\n3\n6\n" }],
    options: { max_iter: 50, restoration: "no" },
    selection: 1,
  });
  await playground.done();
  const { buffer } = await playground.download(() => playground.choose("Export", "Instance 1 as .nl"));
  const files = unzipSync(buffer);
  expect(Object.keys(files).sort()).toEqual(["ipopt.opt", "model-1.col", "model-1.nl", "model-1.row"]);
  expect(strFromU8(files["ipopt.opt"])).toMatch(/^tol 1e-7\nmax_iter 50\n# restoration no .*\n$/m);
  expect(strFromU8(files["model-1.row"])).toContain("disc");
  await playground.openFiles(files);
  await playground.expectCost(25);
  await expect(playground.tab("Options")).toHaveText("Options 2");
  await playground.tab("Inspector").click();
  await playground.button("Values").click();
  await expect(page.getByRole("row", { name: /^disc/ })).toContainText("-5");
});

test("results are exported as CSV, JSON lines and .npz", async ({ playground }) => {
  await playground.open(DISC, { files: [{ name: "a.csv", text: "a,label\n3,=1+1\n6,plaîn\n" }] });
  await playground.done();
  const save = async (entry: string): Promise<Buffer> =>
    (await playground.download(() => playground.choose("Export", entry))).buffer;

  const lines = (await save("JSON lines")).toString().trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    {
      instance: 0,
      status: "optimal",
      objective: expect.closeTo(4, 5),
      variables: { x: expect.closeTo(1, 5) },
    },
    {
      instance: 1,
      status: "optimal",
      objective: expect.closeTo(25, 5),
      duals: { disc: expect.closeTo(-5, 5) },
    },
  ]);
  const csv = (await save("CSV")).toString();
  expect(csv).toMatch(/^\ufeffinstance,.*\s+0,.*optimal.*'=1\+1.*\s+1,.*optimal.*plaîn/);
  const objectives = unzipSync(await save("NumPy"))["objective.npy"];
  expect([...new Float64Array(objectives.slice(-16).buffer)]).toEqual(
    lines.map((line) => JSON.parse(line).objective),
  );
});
