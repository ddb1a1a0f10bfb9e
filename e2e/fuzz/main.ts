/**
 * npm run fuzz -- [--parser NAME] [--seconds 10] [--seed 1] [FILE...]
 *
 * Feeds each parser mutated and truncated files. It must read them or refuse them with a place, in time.
 * Files (.mod, .nl, .csv) are added to the samples. Inputs that fail are kept in .cache/fuzz/.
 */
import { parseArgs } from "node:util";
import { fuzz } from "./fuzz.ts";
import { PARSERS } from "./parsers.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    parser: { type: "string", multiple: true, default: Object.keys(PARSERS) },
    seconds: { type: "string", default: "10" },
    seed: { type: "string", default: "1" },
  },
});
for (const name of values.parser) {
  if (!Object.hasOwn(PARSERS, name)) throw new Error(`--parser is one of ${Object.keys(PARSERS).join(", ")}`);
  const end = Date.now() + 1000 * Number(values.seconds);
  const { read, refused, failures } = await fuzz(
    name,
    Number(values.seed),
    () => Date.now() < end,
    positionals,
  );
  for (const failure of failures) console.error(failure);
  console.log(`${name}: ${read} read, ${refused} refused, ${failures.length} failed`);
  if (failures.length > 0) process.exitCode = 1;
}
