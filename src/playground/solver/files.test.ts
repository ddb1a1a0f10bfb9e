import { expect, test } from "vitest";
import { roleOf } from "./files.ts";

test("a file that the text names is read only there, and any other by its extension", () => {
  const text = `model parts/a.mod; data 'my first.dat';  # data old.dat;\nread n < counts.csv;`;
  const names = ["a.mod", "my first.dat", "old.dat", "counts.csv", "cases.csv", "inner.txt", "spare.run"];
  const files = names.map((name) => ({ name, text: name === "a.mod" ? "include inner.txt" : "" }));
  const source = { model: { name: "study.run", text }, files };
  expect(names.map((name) => roleOf(name, source)).join(" ")).toBe("named named dat named table named named");
});
