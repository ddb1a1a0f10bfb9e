import { expect, test } from "vitest";
import { scatter, scattered } from "./order.ts";

const firstOf = (length, count) =>
  Array.from({ length }, (_, position) => scatter(count)(position)).sort((a, b) => a - b);

test("every instance comes once", () => {
  for (let count = 1; count <= 300; count++) expect(firstOf(count, count)).toEqual([...Array(count).keys()]);
});

test("the first fifty of 2,000 leave no wide gap", () => {
  const first = [...firstOf(50, 2000), 2000];
  expect(Math.max(...first.slice(1).map((number, i) => number - first[i]))).toBeLessThan(120);
});

test("the starts of one instance stay together", () => {
  const taken = ({ instances }) => Array.from({ length: instances.count }, (_, i) => instances.at(i));
  const order = scattered({ solve: taken }, 2).solve({ instances: { count: 10, at: (i) => i } });
  expect(order).toEqual([0, 1, 6, 7, 2, 3, 8, 9, 4, 5]);
});
