import { decodeText, InputError, looksLikeWorkbook, readWorkbook } from "../../index.ts";
import {
  baseName,
  extensionOf,
  filesFor,
  isNamedIn,
  isNlText,
  optionsIn,
  roleOf,
  SCRIPT_EXTENSIONS,
} from "../solver/files.ts";
import type { ProblemSource, TextFile } from "../solver/protocol.ts";
import { readWork } from "../storage/format.ts";
import { EMPTY_WORK } from "../storage/work.ts";
import { changeWork, solve } from "./actions.ts";
import { dismissErrors, notify } from "./notices.ts";
import { asLog, showLogs } from "./open-log.ts";
import { yieldToEdit } from "./overrides.ts";
import { showFile } from "./pointer.ts";
import { openAsDraft, setAside } from "./session.ts";
import { usePlayground } from "./store.ts";

export const MOST_FILE_BYTES = 50e6;
const MODEL_EXTENSIONS = [...SCRIPT_EXTENSIONS, "nl"];
export const EXTENSIONS = [...MODEL_EXTENSIONS, "dat", "row", "col", "csv", "tsv", "opt", "json"];

type OpenedFile = ProblemSource["model"];

/** A model begins new work, with the files that came with it. Other files, and any that it names, join the present work. */
export async function openFiles(files: readonly File[]): Promise<void> {
  const read = await Promise.all(files.map(readFile));
  // A log that comes with a model is opened last, so that Back leads to the model.
  const { source } = usePlayground.getState();
  const isKnown = (name: string): boolean =>
    EXTENSIONS.includes(extensionOf(name)) || isNamedIn([...read, source.model, ...source.files], name);
  const logs = read.map(({ name, text }) => asLog(text, name, isKnown(name)));
  const others = read
    .filter((_, i) => !logs[i])
    .map((file) => (isKnown(file.name) ? file : withExtension(file)));
  if (others.length > 0) open(others);
  const found = logs.filter((log) => log !== undefined);
  if (found.length > 0) showLogs(found);
}

/** Whichever single file is chosen for one that the text names stands in for it. */
export async function openMissing(path: string, files: readonly File[]): Promise<void> {
  const read = await Promise.all(files.map(readFile));
  const added = read.map(({ name, text }) => ({
    name: read.length > 1 ? name : baseName(path),
    text,
    isCopy: true,
  }));
  replaceFiles(({ name }) => added.some((file) => file.name === name), added);
}

export function openPasted(text: string): void {
  const log = asLog(text, undefined, false);
  if (log) showLogs([log]);
  else if (text.trim()) open([{ name: `pasted.${guessExtension(text, "The pasted text")}`, text }]);
}

export function addEmptyFile(name: string): void {
  const { source } = usePlayground.getState();
  const exists = source.files.some((file) => file.name === name);
  if (!exists)
    usePlayground.setState({ source: { ...source, files: [...source.files, { name, text: "" }] } });
  showFile(name);
}

export function removeFile(name: string): void {
  replaceFiles((file) => file.name === name, []);
}

function open(files: readonly OpenedFile[]): void {
  const saved = files.find(({ name }) => extensionOf(name) === "json");
  if (saved) return openAsDraft(readWork(saved.text, saved.name), { onlyIfLight: true });

  const { backend, source: present } = usePlayground.getState();
  const models = firstFiles(files, present);
  const optionFiles = files.filter(({ name }) => extensionOf(name) === "opt");
  const options = Object.fromEntries(optionFiles.flatMap((file) => Object.entries(optionsIn(file))));
  const others = files
    .filter((file) => !models.includes(file) && !optionFiles.includes(file))
    .map((file) => ({ ...file, isCopy: true }));
  refuseSeveral(models, "models");
  const joined =
    models.length > 0
      ? { model: models[0], files: others }
      : { ...present, files: [...present.files, ...others] };
  refuseSeveral(
    filesFor("table", joined).filter((file) => !present.files.includes(file)),
    "tables",
  );
  if (models.length > 0) {
    return openAsDraft({
      ...EMPTY_WORK,
      backend,
      source: { ...EMPTY_WORK.source, model: models[0], files: others, options },
    });
  }
  // A second data file for the same model is nearly always meant in place of the first.
  const roles = others.map(({ name }) => roleOf(name, joined)).filter((role) => role !== "named");
  const goes = ({ name }: TextFile): boolean =>
    others.some((file) => file.name === name) || roles.some((role) => role === roleOf(name, joined));
  replaceFiles(goes, others, options);
}

/** The models and scripts that no other file names. Of files that name each other in a circle, the first. */
function firstFiles(files: readonly OpenedFile[], present: ProblemSource): OpenedFile[] {
  const models = files.filter(({ name }) => MODEL_EXTENSIONS.includes(extensionOf(name)));
  const isWanted = ({ name }: TextFile): boolean =>
    name !== present.model.name && isNamedIn([present.model, ...present.files], name);
  if (models.every(isWanted)) return [];
  const unnamed = models.filter(({ name }) => !isNamedIn(files, name));
  return unnamed.length > 0 ? unnamed : models.slice(0, 1);
}

/** Where a file goes that exists nowhere else, the work stays saved as it was, and goes on in a new draft. */
function replaceFiles(
  goes: (file: TextFile) => boolean,
  added: readonly TextFile[],
  options: ProblemSource["options"] = {},
): void {
  const { source } = usePlayground.getState();
  const only = source.files.find((file) => goes(file) && !file.isCopy && file.text.trim());
  if (only && setAside())
    notify({ tone: "info", text: `The version with your ${only.name} stays under Open.` });
  const files = [...source.files.filter((file) => !goes(file)), ...added];
  dismissErrors();
  const kept = added.reduce(yieldToFile, source);
  changeWork({ source: { ...kept, files, options: { ...kept.options, ...options } }, selection: undefined });
  solve();
}

/** Values that were set by hand yield to a file that gives them, and to no other. */
function yieldToFile(source: ProblemSource, { name, text }: TextFile): ProblemSource {
  if (roleOf(name, source) === "named" || extensionOf(name) === "dat") return yieldToEdit(source, "", text);
  const heading = /^(?!sep=|#).*\w.*/m.exec(text.slice(0, 100_000))?.[0] ?? "";
  const words = new Set(heading.toLowerCase().match(/\w+/g));
  const set = Object.entries(source.set).filter(([key]) => !words.has(key.split("[")[0].toLowerCase()));
  return { ...source, set: Object.fromEntries(set) };
}

function refuseSeveral(files: readonly TextFile[], what: string): void {
  if (files.length < 2) return;
  throw new InputError(`${files[0].name} and ${files[1].name} are both ${what}. Open one at a time.`);
}

async function readFile(file: File): Promise<OpenedFile> {
  if (file.size > MOST_FILE_BYTES) {
    throw new InputError(`${file.name} is larger than ${MOST_FILE_BYTES / 1e6} MB, the limit for the page.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const extension = extensionOf(file.name);
  if (extension === "nl" && bytes[0] === "b".charCodeAt(0)) return { name: file.name, text: "", bytes };
  if (looksLikeWorkbook(bytes))
    return {
      name: `${file.name.replace(/\.xls[xm]$/i, "")}.csv`,
      text: await readWorkbook(bytes, file.name),
    };
  const text = decodeText(bytes);
  if (text.includes("\0")) {
    throw new InputError(
      `${file.name} is not a text file. Save a spreadsheet as .xlsx or CSV, and a model as plain text.`,
    );
  }
  return { name: file.name, text };
}

function withExtension({ name, text }: OpenedFile): OpenedFile {
  return { name: `${name}.${guessExtension(text, name)}`, text };
}

function guessExtension(text: string, subject: string): string {
  if (isNlText(text)) return "nl";
  if (text.startsWith('{"webipm"')) return "json";
  if (/(^|;)[ \t]*var\s/m.test(text)) return "mod";
  if (/^[ \t]*model[ \t]+[^;\s]+[ \t]*;/m.test(text)) return "run";
  if (/^[ \t]*(data\s*;|(param|set)\b[^;]*:=)/m.test(text)) return "dat";
  if (/\n\W*\d|\n.*[,;\t]\W*\d/.test(text.slice(0, 10_000))) return "csv";
  throw new InputError(
    `${subject} is no AMPL model, data section, .nl file, table of numbers or log of IPOPT.`,
  );
}
