import { create } from "zustand";
import { InputError } from "../../index.ts";
import { findExample, GALLERY } from "../gallery.ts";
import { readSiteFile } from "../storage/site.ts";
import type { Work } from "../storage/work.ts";
import { pause, resume } from "./actions.ts";
import { loadExample } from "./example.ts";
import { dismissErrors, notifyError } from "./notices.ts";
import {
  claimEntry,
  draftOfEntry,
  drafts,
  isOpenAt,
  leaveEntry,
  openWork,
  type HistoryState,
  type Origin,
} from "./session.ts";
import { usePlayground } from "./store.ts";

const OTHER_PAGES = ["lesson", "benchmark", "log"] as const;
export type Page = "playground" | (typeof OTHER_PAGES)[number];

/** The address's fragment, as in `#example=nav`, `#link=…`, `#lesson=watchdog`, `#log` or `#benchmark`. */
export interface Route {
  readonly page: Page;
  readonly fields: URLSearchParams;
}

/** What a sentence or a bracket leaves at the end of an address that is copied from it. */
const PUNCTUATION = /([.,;:!?'"*)\]}>]|%(22|27|29|3E|5D)){1,8}$/i;

function readRoute(): Route {
  const fields = new URLSearchParams(location.hash.slice(1).replace(PUNCTUATION, ""));
  return { page: OTHER_PAGES.find((page) => fields.has(page)) ?? "playground", fields };
}

export const useRoute = create<Route>(readRoute);

let navigations = 0;
let wasPausedByLeaving = false;

export function startRouting(): void {
  addEventListener("popstate", () => void follow());
  void follow();
}

async function follow(): Promise<void> {
  const route = readRoute();
  const navigation = ++navigations;
  dismissErrors();
  leaveEntry();
  useRoute.setState(route, true);
  if (route.page !== "playground") {
    wasPausedByLeaving ||= usePlayground.getState().run?.phase === "running";
    return pause();
  }
  if (wasPausedByLeaving) resume();
  wasPausedByLeaving = false;

  const address = location.hash;
  if (address && isOpenAt(address)) return claimEntry();
  const found =
    (await addressedWork(route.fields, address).catch(notifyError)) ?? (await keptWork().catch(notifyError));
  if (navigation !== navigations) return;
  if (found) openWork(found.work, found);
  else claimEntry();
}

type Found = Origin & { readonly work: Work };

async function addressedWork(fields: URLSearchParams, address: string): Promise<Found | undefined> {
  const [code, id] = [fields.get("link"), fields.get("example")];
  if (code !== null) {
    const { unpackLink } = await import("../storage/link.ts");
    return { work: await unpackLink(code, readSiteFile), address, onlyIfLight: true };
  }
  if (id === null) return undefined;
  const example = findExample(id);
  if (!example) throw new InputError(`There is no example named "${id}". The Examples menu lists them all.`);
  return { work: await loadExample(example), address };
}

/** What the history's entry stands for. On a first visit: the latest draft, or else the first example. */
async function keptWork(): Promise<Found | undefined> {
  const isFirst = usePlayground.getState().opening === 0;
  const entry: HistoryState = history.state ?? {};
  const draft = draftOfEntry() ?? (isFirst && !entry.example ? drafts.list()[0] : undefined);
  if (draft) return { work: draft.work, draft, onlyIfLight: true };
  const example = findExample(entry.example ?? "") ?? (isFirst ? GALLERY[0] : undefined);
  return example && !isOpenAt("") ? { work: await loadExample(example), address: "" } : undefined;
}
