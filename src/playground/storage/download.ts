import { writeWork } from "./format.ts";
import type { Work } from "./work.ts";

export function download(name: string, ...parts: BlobPart[]): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(parts));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A file's name without its extension. */
export function stemOf(name: string): string {
  return name.replace(/\.[^.]*$/, "") || "model";
}

export function downloadWork(work: Work): void {
  download(`${stemOf(work.source.model.name)}.webipm.json`, writeWork(work));
}
