import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Drafts } from "./drafts.ts";
import { EMPTY_WORK } from "./work.ts";

function memoryStorage(entries = {}) {
  const items = new Map(Object.entries(entries));
  return {
    get length() {
      return items.size;
    },
    key: (index) => [...items.keys()][index],
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  };
}

const refuse = () => {
  throw new Error("refused");
};
const work = (text) => ({ ...EMPTY_WORK, source: { ...EMPTY_WORK.source, model: { name: "a.mod", text } } });
const texts = (drafts) =>
  drafts
    .list()
    .map((draft) => draft.work.source.model.text)
    .sort();

test("saved work of format version 1 is read, beside entries that cannot be", () => {
  const saved = JSON.parse(readFileSync(new URL("fixtures/storage-1.json", import.meta.url), "utf8"));
  const storage = memoryStorage({ ...saved, "webipm.work.torn": "12 {", other: "x" });
  const [draft, ...rest] = new Drafts(() => storage).list();
  expect(rest).toEqual([]);
  expect(draft.work).toMatchObject({ selection: 2, source: { seed: 7, model: { name: "disc.mod" } } });
  expect(storage.getItem("webipm.work.torn")).toBe("12 {");
});

test("one tab writes over its own draft", () => {
  const storage = memoryStorage();
  const drafts = new Drafts(() => storage);
  drafts.save(work("second"), drafts.save(work("first")));
  expect(texts(drafts)).toEqual(["second"]);
});

test("two tabs that change one draft keep both versions", () => {
  const storage = memoryStorage();
  const [left, right] = [new Drafts(() => storage), new Drafts(() => storage)];
  const shared = left.save(work("shared"));
  const seenByRight = right.find(shared.id);
  const ofLeft = left.save(work("left"), shared);
  const ofRight = right.save(work("right"), seenByRight);
  left.save(work("left again"), ofLeft);
  right.save(work("right again"), ofRight);
  expect(texts(left)).toEqual(["left again", "right again"]);
});

test("tabs that only look at an overwritten draft keep one copy of it, which stays the older", () => {
  const storage = memoryStorage();
  const [editing, ...idle] = [0, 1, 2].map(() => new Drafts(() => storage));
  const shared = editing.save(work("shared"));
  editing.rename(shared.id, "Homework");
  editing.save(work("edited"), shared);
  for (const tab of idle) tab.save({ ...shared.work, selection: 3 }, shared);
  expect(editing.list().map(({ id, work }) => [editing.nameOf(id), work.source.model.text])).toEqual([
    ["Homework", "edited"],
    ["Homework", "shared"],
  ]);
});

test("a look does not bring a deleted draft back, and an edit does", () => {
  const storage = memoryStorage();
  const drafts = new Drafts(() => storage);
  const draft = drafts.save(work("first"));
  drafts.remove(draft.id);
  const seen = drafts.save({ ...draft.work, selection: 3 }, draft);
  expect(texts(drafts)).toEqual([]);
  drafts.save(work("second"), seen);
  expect(texts(drafts)).toEqual(["second"]);
});

test("blocked storage leaves the work in memory", () => {
  const drafts = new Drafts(refuse);
  const draft = drafts.save(work("second"), drafts.save(work("first")));
  expect([drafts.isStored(draft.id), drafts.hasUnstored, texts(drafts)]).toEqual([false, true, ["second"]]);
});

test("full storage keeps what it had, and takes the work once there is room", () => {
  const storage = memoryStorage();
  const drafts = new Drafts(() => storage);
  const { setItem } = storage;
  const first = drafts.save(work("first"));
  storage.setItem = refuse;
  const second = drafts.save(work("second"), first);
  expect([texts(drafts), texts(new Drafts(() => storage))]).toEqual([["second"], ["first"]]);
  storage.setItem = setItem;
  drafts.save(work("third"), second);
  expect([drafts.hasUnstored, texts(new Drafts(() => storage))]).toEqual([false, ["third"]]);
});
