// Reads IPOPT's iterates from a log at `print_level` 8, which prints every vector in full.
import type { RecordedIterate } from "../../src/runtime/trace/parity.ts";

export const PRINT_ITERATES = { print_level: 8 };

const ROW = /^ *\d+(r?) *(?:\S+ +){7}\d\.\d\de[+-]\d+([a-zA-Z]?) *(\d+) ?(.*)$/m;
const VECTORS = ["x", "s", "y_c", "y_d", "z_L", "z_U", "v_L", "v_U"] as const;

/** In restoration a vector is printed in parts, such as `curr_x[3]`. A part whose entries are equal is one line. */
function vectorIn(text: string, name: string): number[] {
  const part = new RegExp(
    `DenseVector "curr_${name}(?:\\[ *\\d+\\])*" with (\\d+) elements:\\r?\\n(?: *Homogeneous.*value +(\\S+)|((?: *curr_.*=.*\\r?\\n)*))`,
    "g",
  );
  return [...text.matchAll(part)].flatMap(([, length, common, lines]) =>
    common
      ? Array<number>(Number(length)).fill(Number(common))
      : (lines.match(/(?<==).*/g) ?? []).map(Number),
  );
}

export function iteratesIn(log: string): RecordedIterate[] {
  return log
    .split("*** Summary of Iteration")
    .slice(1)
    .map((summary) => {
      const [head, rest] = summary.split("*** Beginning Iteration");
      const point = rest.split("***Current NLP Values")[0];
      // The point that restoration hands back has no row of its own.
      const [, restoration, step = "", trials = 0, info = ""] = ROW.exec(head) ?? [];
      return {
        iteration: Number(/\d+/.exec(head)![0]),
        restoration: restoration === "r",
        step,
        trials: Number(trials),
        info: info.trim(),
        ...Object.fromEntries(VECTORS.map((name) => [name, vectorIn(point, name)])),
      } as RecordedIterate;
    });
}
