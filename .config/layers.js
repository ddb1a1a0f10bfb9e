// Which folder may import which. The linter holds every import to this, late ones too.

/** Each may import only those before it. `generated` is what `lowering` makes of the shaders. */
const CORE = [
  "model",
  "language",
  "lowering",
  "generated",
  "compiler",
  "diagnosis",
  "runtime",
  "library",
  "export",
];
const ENTRY_POINTS = ["index.ts", "node.ts", "browser.ts", "tooling"];
const FRONT_ENDS = ["cli", "playground"];
/** The page's folders, in the same kind of order. */
const PAGE = [
  ...["theme", "ui", "drawing", "solver", "storage", "state", "scene", "charts", "study", "inspector"],
  ...["compiled", "editor", "lessons", "benchmark", "shell"],
];

const under = (root, names) => names.map((name) => `${root}/${name}`);

function inOrder(root, names, above = []) {
  return names
    .map((name, i) => ({
      target: `${root}/${name}`,
      from: under(root, [...names.slice(i + 1), ...above]),
      message: `${name} is the lower layer: see .config/layers.js.`,
    }))
    .filter(({ from }) => from.length > 0);
}

export const ZONES = [
  ...inOrder("src", CORE, [...ENTRY_POINTS, ...FRONT_ENDS]),
  ...inOrder("src/playground", PAGE),
  { target: under("src", ENTRY_POINTS), from: under("src", FRONT_ENDS) },
  { target: "src/cli", from: "src/playground" },
  { target: "src/playground", from: "src/cli" },
  {
    target: under("src", FRONT_ENDS),
    from: under("src", CORE),
    message: `Come through an entry point: ${ENTRY_POINTS.join(", ")}.`,
  },
  {
    target: "src",
    from: ["src/testing", "e2e", "bench"],
    message: "The product needs no test or benchmark.",
  },
];
