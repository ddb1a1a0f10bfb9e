import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openNodeBackend } from "../../src/runtime/node.ts";
import { Floors } from "./floors.ts";
import { liveReference } from "./live.ts";
import { PARTS } from "./plan.ts";
import { RECORDED, RECORDS } from "./recorded.ts";

describe.each(["cpu", "gpu sample"])("%s", (scope) => {
  let backend;
  beforeAll(async () => void (backend = await openNodeBackend(scope === "cpu" ? "cpu" : "gpu")));
  afterAll(() => backend.close());

  async function missedIn(part, reference) {
    const floors = new Floors();
    await PARTS[part]({ backend, scope, reference, floors });
    return floors.missed;
  }

  test.each(Object.keys(PARTS))("no figure of %s is below its floor", async (part) => {
    expect(await missedIn(part, RECORDED)).toEqual([]);
  });

  if (scope === "cpu") {
    test("nor of parity on the project's own models, beside CasADi's IPOPT", async () => {
      expect(await missedIn("parity", liveReference())).toEqual([]);
    });

    test("wrong answers do fall below the floors", async () => {
      const answers = (size) =>
        RECORDED.answers(size, ["hs071"]).map((answer) => ({ ...answer, objective: 17, iterations: 2 }));
      expect(await missedIn("corpus", { answers })).toEqual(
        expect.arrayContaining([
          expect.stringMatching(/small.*solved.*0 of 1/),
          expect.stringMatching(/small.*iteration.*0 of 1/),
        ]),
      );
    });
  }
});

describe("CasADi's IPOPT", () => {
  const live = liveReference(`${RECORDS}/corpus/small`);

  test("gives the recorded answers", () => {
    const names = ["hs023", "hs071"];
    const recorded = RECORDED.answers("small", names);
    expect(recorded).toHaveLength(4);
    expect(live.answers("small", names)).toEqual(
      recorded.map((answer) => ({ ...answer, objective: expect.closeTo(answer.objective, 5) })),
    );
  });

  test("gives the recorded iterates, into restoration and out of it", () => {
    const [ours, theirs] = [live, RECORDED].map(
      (reference) =>
        reference
          .traceSets()
          .flatMap(({ traces }) => traces)
          .find(({ name }) => name === "himmelp5.adaptive")
          .request().reference,
    );
    const near = (row) =>
      Object.fromEntries(
        Object.entries(row)
          .filter(([key]) => key !== "mu")
          .map(([key, value]) => [
            key,
            Array.isArray(value) ? value.map((entry) => expect.closeTo(entry, 2)) : value,
          ]),
      );
    expect(ours).toEqual(theirs.map(near));
  });
});
