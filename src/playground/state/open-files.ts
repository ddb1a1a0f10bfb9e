import { decodeText, InputError } from "../../index.ts";
import { extensionOf, isNlText, roleOf } from "../solver/files.ts";
import type { ProblemSource, TextFile } from "../solver/protocol.ts";
import { readWork, workOf } from "../storage/format.ts";
import { EMPTY_WORK } from "../storage/work.ts";
import { showFile } from "./pointer.ts";
import { openAsDraft } from "./session.ts";
import { usePlayground } from "./store.ts";

export const MOST_FILE_BYTES = 50e6;
const MODEL_EXTENSIONS = ["mod", "ampl", "nl"];
export const EXTENSIONS = [...MODEL_EXTENSIONS, "dat", "row", "col", "csv", "tsv", "json"];

type OpenedFile = ProblemSource["model"];

/** A model begins new work, with the files that came with it. Other files join a copy of the present work. */
export async function openFiles(files: readonly File[]): Promise<void> {
  if (files.length > 0) open(await Promise.all(files.map(readFile)));
}

export function openPasted(text: string): void {
  if (text.trim()) open([{ name: `pasted.${guessExtension(text, "The pasted text")}`, text }]);
}

export function addEmptyFile(name: string): void {
  const { source } = usePlayground.getState();
  const exists = source.files.some((file) => file.name === name);
  if (!exists)
    usePlayground.setState({ source: { ...source, files: [...source.files, { name, text: "" }] } });
  showFile(name);
}

export function removeFile(name: string): void {
  replaceFiles(usePlayground.getState().source.files.filter((file) => file.name !== name));
}

function open(files: readonly OpenedFile[]): void {
  const saved = files.find(({ name }) => extensionOf(name) === "json");
  if (saved) return openAsDraft(readWork(saved.text, saved.name), { onlyIfLight: true });

  const models = files.filter(({ name }) => MODEL_EXTENSIONS.includes(extensionOf(name)));
  const others = files.filter((file) => !models.includes(file));
  refuseSeveral(models, "models");
  refuseSeveral(
    others.filter(({ name }) => roleOf(name) === "table"),
    "tables",
  );
  const { source, backend } = usePlayground.getState();
  if (models.length > 0) {
    return openAsDraft({
      ...EMPTY_WORK,
      backend,
      source: { ...EMPTY_WORK.source, model: models[0], files: others },
    });
  }
  // A second data file for the same model is nearly always meant in place of the first.
  const roles = others.map(({ name }) => roleOf(name));
  replaceFiles([...source.files.filter(({ name }) => !roles.includes(roleOf(name))), ...others]);
}

/** In a new draft, so that what is replaced is not lost. Values that were set by hand yield to the files. */
function replaceFiles(files: readonly TextFile[]): void {
  const work = workOf(usePlayground.getState());
  const words = new Set(
    files.flatMap(({ text }) => text.slice(0, 100_000).toLowerCase().match(/\w+/g) ?? []),
  );
  const set = Object.entries(work.source.set).filter(
    ([name]) => !words.has(name.split("[")[0].toLowerCase()),
  );
  const source = { ...work.source, files, set: Object.fromEntries(set) };
  openAsDraft({ ...work, source, selection: undefined, brush: undefined });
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
  const text = decodeText(bytes);
  if (text.includes("\0")) {
    throw new InputError(
      `${file.name} is not a text file. Save a spreadsheet as CSV, and a model as plain text.`,
    );
  }
  const name = EXTENSIONS.includes(extension) ? file.name : `${file.name}.${guessExtension(text, file.name)}`;
  return { name, text };
}

function guessExtension(text: string, subject: string): string {
  if (isNlText(text)) return "nl";
  if (text.startsWith('{"webipm"')) return "json";
  if (/(^|;)[ \t]*var\s/m.test(text)) return "mod";
  if (/^[ \t]*(data\s*;|(param|set)\b[^;]*:=)/m.test(text)) return "dat";
  if (/\n\W*\d|\n.*[,;\t]\W*\d/.test(text.slice(0, 10_000))) return "csv";
  throw new InputError(`${subject} is no AMPL model, data section, .nl file or table of numbers.`);
}
