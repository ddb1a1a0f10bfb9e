import * as v from "valibot";
import { InputError, STATUSES } from "../../index.ts";
import { BACKEND_CHOICES } from "../solver/protocol.ts";
import { fromBase64, toBase64 } from "./base64.ts";
import { COLOUR_MODES, EMPTY_WORK, LOWER_VIEWS, UPPER_VIEWS, type Work } from "./work.ts";

/** Of links, saved work and work files alike. Each version stays readable: see `fixtures/`. */
export const FORMAT_VERSION = 1;

const number = v.pipe(v.number(), v.finite());
const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const count = v.pipe(whole, v.minValue(1));
const point = v.tuple([number, number, number]);
const word = v.optional(v.string());
const file = { name: v.string(), text: v.string() };

/** A user's names, such as `constructor`, are all kept, which `v.record` would not do. */
function named<Value>(value: v.GenericSchema<Value>): v.GenericSchema<Record<string, Value>> {
  return v.custom((input) => v.is(v.object({}), input) && v.is(v.array(value), Object.values(input)));
}

/** How the work was looked at is not worth refusing it for. */
function lenient<Value>(schema: v.GenericSchema<Value>): v.GenericSchema<unknown, Value | undefined> {
  return v.fallback(v.optional(schema), undefined);
}

const WORK = v.object({
  source: v.object({
    model: v.object({ ...file, bytes: v.optional(v.pipe(v.string(), v.transform(fromBase64))) }),
    files: v.array(v.object({ ...file, isCopy: v.optional(v.boolean()) })),
    set: named(number),
    options: named(v.union([v.string(), number])),
    instances: v.optional(count),
    seed: v.optional(whole),
    sweep: v.optional(v.array(v.object({ name: v.string(), from: number, to: number, count }))),
    samples: v.optional(count),
    starts: v.optional(count),
  }),
  example: v.optional(v.string()),
  backend: v.fallback(v.picklist(BACKEND_CHOICES), EMPTY_WORK.backend),
  slots: v.optional(count),
  batching: v.picklist(["iteration", "solve"]),
  selection: lenient(whole),
  brush: lenient(
    v.union([
      v.object({ field: v.picklist(["iterations", "objective"]), range: v.tuple([number, number]) }),
      v.object({ field: v.literal("status"), status: v.picklist(STATUSES) }),
      v.object({ field: v.literal("instance"), edges: v.array(whole) }),
    ]),
  ),
  study: lenient(v.object({ x: word, y: word, colour: word, by: word, rival: word })),
  colourBy: v.fallback(v.picklist(COLOUR_MODES), EMPTY_WORK.colourBy),
  camera: lenient(v.object({ position: point, target: point })),
  time: lenient(number),
  upperView: v.fallback(v.picklist(UPPER_VIEWS), EMPTY_WORK.upperView),
  lowerView: v.fallback(v.picklist(LOWER_VIEWS), EMPTY_WORK.lowerView),
});

const WORK_FIELDS = Object.keys(WORK.entries) as (keyof Work)[];

/** The part of the store that is kept. */
export function workOf(state: Work): Work {
  return Object.fromEntries(WORK_FIELDS.map((field) => [field, state[field]])) as unknown as Work;
}

export function writeWork(work: Work): string {
  const { model } = work.source;
  const source = { ...work.source, model: { ...model, bytes: model.bytes && toBase64(model.bytes) } };
  return JSON.stringify({ webipm: FORMAT_VERSION, ...workOf(work), source });
}

/** Throws an `InputError` whose subject is `what`, as in "This link". */
export function readWork(json: string, what: string): Work {
  try {
    const data: unknown = JSON.parse(json);
    checkVersion(v.parse(v.object({ webipm: count }), data).webipm, what);
    return { ...EMPTY_WORK, ...v.parse(WORK, data) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const path = v.isValiError(error) && v.getDotPath(error.issues[0]);
    throw new InputError(`${what} is damaged: ${path ? `its field ${path} is wrong` : "it cannot be read"}.`);
  }
}

export function checkVersion(version: number, what: string): void {
  if (version <= FORMAT_VERSION) return;
  throw new InputError(
    `${what} is from a newer webipm: its format is ${version}, this page's ${FORMAT_VERSION}.`,
  );
}
