import { expect, test } from "vitest";
import { fuzz } from "./fuzz.ts";
import { PARSERS } from "./parsers.ts";

const TRIALS = 300;

test.each(Object.keys(PARSERS))("%s reads damaged files, or refuses them with a place", async (name) => {
  const { read, refused, failures } = await fuzz(name, 1, (trials) => trials < TRIALS);
  expect(failures).toEqual([]);
  expect(read + refused).toBe(TRIALS);
});
