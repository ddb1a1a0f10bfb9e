import type { ProbingBackend } from "../../src/runtime/backend.ts";
import { checkCorpus } from "./corpus.ts";
import type { Floors } from "./floors.ts";
import { checkParity } from "./parity.ts";
import { checkQuadrotors } from "./quadrotor.ts";
import type { Reference, Scope } from "./reference.ts";

export interface Setting {
  readonly backend: ProbingBackend;
  readonly scope: Scope;
  readonly reference: Reference;
  readonly floors: Floors;
}

/** Each prints its tables of docs/conformance.md. */
export const PARTS: Readonly<Record<string, (setting: Setting) => Promise<void>>> = {
  async parity(setting) {
    for (const set of setting.reference.traceSets()) await checkParity(setting, set);
  },
  async corpus(setting) {
    await checkCorpus(setting, "small");
    if (setting.scope === "cpu") await checkCorpus(setting, "large");
  },
  quadrotor: checkQuadrotors,
};
