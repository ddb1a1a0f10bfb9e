/** Seeded damage to a file, for the fuzzer. */

/** A whole number below `bound`. */
export type Random = (bound: number) => number;

/** Park and Miller's generator. */
export function seededRandom(seed: number): Random {
  let state = (Math.abs(seed) % 2147483646) + 1;
  return (bound) => (state = (state * 48271) % 2147483647) % Math.max(1, bound);
}

export function pick<Item>(items: readonly Item[], random: Random): Item {
  return items[random(items.length)];
}

const NUMBERS = "0 1 -1 2 0.5 20 1000 1e9 4294967296 1e308 1e999 1e-320 -0 NaN Infinity".split(" ");
const ODD_WORDS = [
  "__proto__",
  "constructor",
  "toString",
  '"',
  "'",
  "\0",
  "\r",
  "\xff",
  "\xe2\x88\x92",
  "/*",
  "#",
];

/** Latin-1 keeps every byte as one character, so binary files pass through too. */
function wordsOf(bytes: Buffer): string[] {
  return bytes.toString("latin1").match(/\w+|\s+|[^]/g) ?? [];
}

/** One to four edits, which draw on the file itself, on `other` and on `vocabulary`. */
export function mutate(
  original: Buffer,
  other: Buffer,
  vocabulary: readonly string[],
  random: Random,
): Buffer {
  const words = wordsOf(original);
  const stretchOf = (from: readonly string[]): string => {
    const start = random(from.length);
    return from.slice(start, start + 1 + random(20)).join("");
  };
  const placeOf = (pattern: RegExp): number => {
    const places = words.flatMap((word, place) => (pattern.test(word) ? [place] : []));
    return pick(places, random) ?? 0;
  };
  const edits: ((place: number) => unknown)[] = [
    (place) => words.splice(place, 1 + random(4)),
    (place) => words.splice(place),
    (place) => (words[place] = String.fromCharCode(random(256))),
    (place) => (words[place] = pick(ODD_WORDS, random)),
    (place) => words.splice(place, 0, stretchOf(words)),
    (place) => words.splice(place, 0, stretchOf(wordsOf(other))),
    (place) => words.splice(place, 0, stretchOf(words).repeat(random(300))),
    (place) => words.splice(place, random(2), ` ${pick(vocabulary, random)} `),
    () => (words[placeOf(/^\d/)] = pick(NUMBERS, random)),
    () => (words[placeOf(/^\d/)] = pick(vocabulary, random)),
    () => (words[placeOf(/^[a-z]/i)] = words[placeOf(/^[a-z]/i)] ?? ""),
  ];
  for (let count = 1 + random(1 + random(4)); count > 0; count--) pick(edits, random)(random(words.length));
  return Buffer.from(words.join(""), "latin1");
}
