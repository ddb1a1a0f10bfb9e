import type { Drawing, DrawingItem } from "../model/model.ts";
import { InputError } from "../model/source.ts";
import { nearestName } from "../model/suggest.ts";
import { GOAL } from "./goals.ts";

export const UP_AXES = ["z", "-z", "y", "-y", "x", "-x"] as const;
export const SHAPES = ["arrow", "quadrotor", "car"] as const;
export const COLORS = ["blue", "orange", "green", "purple", "red", "yellow", "grey", "ink"] as const;

export interface AttributeRule {
  readonly meaning: string;
  /** How many numbers it may take. */
  readonly counts?: readonly number[];
  /** The texts that it may take. */
  readonly texts?: readonly string[];
  readonly required?: boolean;
}

export interface KindRule {
  readonly meaning: string;
  readonly attributes: Readonly<Record<string, AttributeRule>>;
}

const COORDINATES = [2, 3];

const COMMON = {
  time: { meaning: "Makes it move: the last index counts its frames, at these times.", counts: [1] },
  color: { meaning: "A fixed colour, by name or by number from 1.", counts: [1], texts: COLORS },
  drag: { meaning: "The parameters that follow x and y (and z) when it is dragged.", counts: COORDINATES },
} satisfies KindRule["attributes"];

const STROKE = {
  ...COMMON,
  width: { meaning: "Thickness, as a multiple of the usual one.", counts: [1] },
} satisfies KindRule["attributes"];

const OTHER_END = { meaning: "The other end.", counts: COORDINATES };
const ATTITUDE = {
  meaning: "An angle about the vertical, or a quaternion with the scalar first.",
  counts: [1, 4],
};
const RADIUS = { meaning: "The radius.", counts: [1], required: true };

/** The drawing statements. Links and saved models depend on them: add to this table, rename nothing. */
export const DRAWING_KINDS = {
  view: {
    meaning: "How the drawing is first seen.",
    attributes: {
      up: { meaning: "The axis that points up.", texts: UP_AXES },
      from: { meaning: "The direction from the scene to the camera.", counts: [3] },
      time: { meaning: "The time at which moving things are first shown.", counts: [1] },
      step: { meaning: "The seconds from one solve of a script to the next.", counts: [1] },
    },
  },
  path: { meaning: "A line through the positions, along the last index.", attributes: STROKE },
  point: { meaning: "A dot at each position.", attributes: STROKE },
  line: {
    meaning: "A straight line from each position to another.",
    attributes: { ...STROKE, to: { ...OTHER_END, required: true } },
  },
  sphere: { meaning: "A ball round each position.", attributes: { ...COMMON, radius: RADIUS } },
  cylinder: {
    meaning: "An upright cylinder centred on each position, or a rod from there to another.",
    attributes: {
      ...COMMON,
      radius: RADIUS,
      height: { meaning: "The height, if it is upright.", counts: [1] },
      to: OTHER_END,
    },
  },
  box: {
    meaning: "A box, centred on each position.",
    attributes: {
      ...COMMON,
      size: { meaning: "Its lengths along x and y (and z).", counts: COORDINATES, required: true },
      attitude: ATTITUDE,
    },
  },
  body: {
    meaning: "A vehicle at each position.",
    attributes: {
      ...COMMON,
      shape: { meaning: "What it looks like.", texts: SHAPES },
      size: { meaning: "Its length.", counts: [1] },
      attitude: ATTITUDE,
    },
  },
  goal: GOAL,
} as const satisfies Record<string, KindRule>;

export type DrawingKind = Exclude<keyof typeof DRAWING_KINDS, "goal">;

/** Refuses the first statement that cannot be drawn. */
export function checkDrawings(drawings: readonly Drawing[]): void {
  for (const drawing of drawings) {
    const fault = findFault(drawing);
    if (fault) throw new InputError(fault, drawing.span);
  }
  const secondView = drawings.filter((drawing) => drawing.kind === "view").at(1);
  if (secondView) throw new InputError("A model has only one view statement.", secondView.span);
}

function findFault({ kind, texts, items }: Drawing): string | undefined {
  if (!Object.hasOwn(DRAWING_KINDS, kind)) {
    return `"${kind}" is not a drawing statement. ${offer(kind, Object.keys(DRAWING_KINDS))}`;
  }
  const rules: KindRule["attributes"] = DRAWING_KINDS[kind as DrawingKind].attributes;
  // Every item comes from the same text, so the first stands for all. An empty indexing has none.
  const item = items.at(0);
  const given = [...Object.keys(texts), ...Object.keys(item?.attributes ?? {})];
  for (const name of given) {
    if (!Object.hasOwn(rules, name)) {
      return `A ${kind} has no attribute "${name}". ${offer(name, Object.keys(rules))}`;
    }
    const fault = findValueFault(name, rules[name], texts[name] ?? item!.attributes[name].length);
    if (fault) return fault;
  }
  if (!item || kind === "goal") return undefined;
  const missing = Object.keys(rules).find((name) => rules[name].required && !given.includes(name));
  if (missing) return `A ${kind} needs the attribute ${missing} (…).`;
  return findShapeFault(kind, item) ?? findDragFault(items);
}

/** `value` is the attribute's text, or how many numbers it has. */
function findValueFault(name: string, rule: AttributeRule, value: string | number): string | undefined {
  const { counts, texts } = rule;
  if (typeof value === "string") {
    if (!texts) return `${name} takes numbers in parentheses, not a text.`;
    return texts.includes(value) ? undefined : `${name} cannot be "${value}". ${offer(value, texts)}`;
  }
  if (!counts) return `${name} takes a text in quotes, such as ${name} "${texts![0]}".`;
  if (counts.includes(value)) return undefined;
  return `${name} takes ${counts.join(" or ")} ${counts.at(-1) === 1 ? "number" : "numbers"}, not ${value}.`;
}

function findShapeFault(kind: string, { index, position, attributes }: DrawingItem): string | undefined {
  if (kind === "view") {
    return index.length + position.length > 0 ? "A view has no indexing and no position." : undefined;
  }
  if (!COORDINATES.includes(position.length)) {
    return `A ${kind} needs a position of 2 or 3 coordinates, not ${position.length}.`;
  }
  if ("to" in attributes && "height" in attributes) return "A cylinder takes either to or height, not both.";
  const moves = "time" in attributes;
  if (kind === "path" && moves && index.length < 2) {
    return "A path with a time needs two indices: one along the path, then one for its frames.";
  }
  if (kind === "path" && index.length === 0) return "A path needs an index to run along, as in {k in K}.";
  if (moves && index.length === 0) return "time needs an index that counts the frames, as in {k in K}.";
  return undefined;
}

function findDragFault(items: readonly DrawingItem[]): string | undefined {
  const draggable = items.every((item) => (item.attributes.drag ?? []).every(({ op }) => op === "parameter"));
  return draggable ? undefined : "drag takes parameters whose values are plain numbers, not expressions.";
}

function offer(name: string, choices: readonly string[]): string {
  const nearest = nearestName(name, choices);
  return nearest ? `Did you mean "${nearest}"?` : `Choose from ${choices.join(", ")}.`;
}
