/** A .npz file as a table: an array for each parameter, with the instances along its first axis. */
import { refuseFile } from "../language/table/cells.ts";
import { TABLE_LIMITS } from "../language/table/limits.ts";
import { readNpz, type NumpyArray } from "../language/table/npz.ts";
import { counted } from "../model/words.ts";

interface Block {
  readonly headings: readonly string[];
  readonly items: NonNullable<NumpyArray["items"]>;
}

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** As CSV, so that all tables are treated alike. `entriesOf` lists a parameter's entries, and nothing for another name. */
export function npzAsCsv(
  bytes: Uint8Array,
  file: string | undefined,
  entriesOf: (name: string) => string[],
): string {
  const ours = readNpz(bytes, file, (name) => name === "parameters" || name === "parameter_names");
  const names = ours.get("parameter_names")?.items;
  const isResults = ours.has("parameters") && Array.isArray(names);
  const arrays = isResults ? [["parameters", ours.get("parameters")!] as const] : [...readNpz(bytes, file)];
  const rows = arrays.find(([, { shape }]) => shape.length > 0)?.[1].shape[0] ?? 1;

  const blocks = arrays.map(([name, { shape, items }]): Block => {
    if (!items) refuseFile(file, `has an array ${name} of something else than real numbers or strings`);
    if ((shape[0] ?? rows) !== rows)
      refuseFile(file, `has ${counted(shape[0], "row")} in its array ${name}, and ${rows} in its first`);
    const width = shape.slice(1).reduce((product, length) => product * length, 1);
    if (rows * width > TABLE_LIMITS.cells || width > TABLE_LIMITS.columns)
      refuseFile(file, `has more numbers in its array ${name} than a table may`);
    const entries = isResults ? names : shape.length > 1 ? entriesOf(name) : [name];
    if ((isResults || entries.length > 0) && entries.length !== width)
      refuseFile(
        file,
        `has ${counted(width, "number")} for each instance in its array ${name}, but the model has ${entries.length}`,
      );
    return {
      headings: entries.length > 0 ? entries : Array.from({ length: width }, (_, i) => `${name}[${i}]`),
      items,
    };
  });
  const headings = blocks.flatMap((block) => block.headings);
  if (headings.length === 0) refuseFile(file, "holds no parameters");
  if (rows > TABLE_LIMITS.rows || rows * headings.length > TABLE_LIMITS.cells)
    refuseFile(file, `has more than the limit of ${TABLE_LIMITS.rows} rows or ${TABLE_LIMITS.cells} cells`);
  const line = (row: number): string =>
    blocks
      .flatMap(({ headings: { length }, items }) =>
        // An array without axes holds for every instance.
        Array.from({ length }, (_, i) => items[(row * length + i) % items.length]),
      )
      .map((item) => (typeof item === "string" ? quoted(item) : item))
      .join(",");
  return `sep=,\n${headings.map(quoted).join(",")}\n${Array.from({ length: rows }, (_, row) => line(row)).join("\n")}\n`;
}
