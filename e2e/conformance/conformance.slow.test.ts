import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { Floors } from "./floors.ts";
import { CPU_PLAN, gpuPlan } from "./plan.ts";

describe.each([
  ["cpu", CPU_PLAN],
  ["gpu", gpuPlan(false)],
])("on the %s", (kind, plan) => {
  let backend;
  beforeAll(async () => void (backend = await openNodeBackend(kind)));
  afterAll(() => backend.close());

  test.each(Object.keys(plan))("no figure of %s is below its floor", async (part) => {
    const floors = new Floors();
    await plan[part](backend, floors);
    expect(floors.missed).toEqual([]);
  });
});
