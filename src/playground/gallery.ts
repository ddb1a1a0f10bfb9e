import type { ProblemSource } from "./solver/protocol.ts";

/** A bundled model with the settings under which it opens. */
export interface Example {
  /** Its name in a link, as in `#example=nav`. */
  readonly id: string;
  readonly group: string;
  /** The title of its file, whatever is set. */
  readonly family: string;
  readonly title: string;
  /** What the picture shows. */
  readonly sentence: string;
  /** Under `examples/`. */
  readonly file: string;
  readonly set: Readonly<Record<string, number>>;
  readonly instances: number;
}

const PAPER = "The paper's quadrotors";
const LOOPS = "Closed loop";
const OTHERS = "Other problems";

function navigation(id: string, arc: number, sentence: string): Example {
  const [family, title] = ["Navigation", `Navigation, ${arc}° arc`];
  return {
    id,
    group: PAPER,
    family,
    title,
    sentence,
    file: "nav.mod",
    set: { arc },
    instances: 2000,
  };
}

function tracking(id: string, speed: number): Example {
  return {
    id,
    group: PAPER,
    family: "Tracking",
    title: `Tracking, speed ${speed.toFixed(1)}`,
    sentence: "Each line is a quadrotor that chases a target round the loop, past three moving obstacles.",
    file: "track.mod",
    set: { speed },
    instances: 1000,
  };
}

function swap(id: string, quadrotors: number): Example {
  return {
    id,
    group: PAPER,
    family: "Swap",
    title: `Swap, ${quadrotors} quadrotors`,
    sentence: "Quadrotors swap places and keep apart. As in the paper, all instances are the same.",
    file: "swap.mod",
    set: { quadrotors },
    instances: 75,
  };
}

function other(id: string, title: string, instances: number, sentence: string): Example {
  return { id, group: OTHERS, family: title, title, sentence, file: `${id}.mod`, set: {}, instances };
}

function loop(id: string, title: string, instances: number, steps: number, sentence: string): Example {
  return { ...other(id, title, instances, sentence), group: LOOPS, set: { steps } };
}

export const GALLERY: readonly Example[] = [
  navigation(
    "nav",
    90,
    "Each line is one quadrotor's best flight round the pillars, solved in your browser.",
  ),
  navigation(
    "nav-180",
    180,
    "Flights that meet no pillar take fewer iterations, so the histogram has two peaks.",
  ),
  tracking("track", 1),
  tracking("track-1.5", 1.5),
  tracking("track-2.0", 2),
  swap("swap", 2),
  swap("swap-4", 4),
  loop(
    "fly",
    "A fleet, flying live",
    24,
    900,
    "Each quadrotor plans anew at every step. Drag a pillar into their way.",
  ),
  loop(
    "balance",
    "Cart-poles, to be pushed",
    5,
    1800,
    "Each cart keeps its pole upright. Drag the ball against one to push it.",
  ),
  other(
    "race",
    "Drone race",
    60,
    "Each line is the fastest flight through five gates, for one strength of motors.",
  ),
  other(
    "rocket",
    "Rocket landing",
    96,
    "From every side, a rocket comes down through the wind on the least fuel.",
  ),
  other(
    "arm-7",
    "Seven-joint arm",
    200,
    "Each line is the pose in which an arm holds its camera to the ball from one side.",
  ),
  other(
    "arm",
    "Robot arm",
    400,
    "Each line is the pose in which an arm reaches past a ball to one target of a grid.",
  ),
  other(
    "cartpole",
    "Cart-pole swing-up",
    200,
    "A cart swings a pole upright. Each line is the path of the tip, for one length of pole.",
  ),
  other(
    "parking",
    "Parking a car",
    200,
    "From each start in the lane, a car backs into the gap as quickly as it smoothly can.",
  ),
  other(
    "chain",
    "Hanging chain",
    120,
    "Chains of growing length hang between two hooks and drape over a drum.",
  ),
  other(
    "fit",
    "Curve fit",
    1000,
    "Each curve fits one resampling of the data; their spread is the uncertainty.",
  ),
  other(
    "portfolio",
    "Portfolio, with no drawing",
    500,
    "Each line is the best portfolio for one aversion to risk.",
  ),
  other(
    "homework",
    "A homework, with notes and goals",
    200,
    "Each line leads from one start to the place that IPOPT found.",
  ),
];

/** The paper's names for the scenarios that open by a shorter one. */
const ALIASES = new Map([
  ["nav-90", "nav"],
  ["track-1.0", "track"],
  ["swap-2", "swap"],
]);

export function findExample(id: string): Example | undefined {
  return GALLERY.find((example) => example.id === (ALIASES.get(id) ?? id));
}

export type Caption = Pick<Example, "title"> & Partial<Pick<Example, "id" | "sentence">>;

/** For an example's own text under any settings. The sentence of a file's first example holds for them all. */
export function captionOf({ file, family }: Example, { set, options, instances }: ProblemSource): Caption {
  const variants = GALLERY.filter((example) => example.file === file);
  const [first] = variants;
  const values = Object.entries({ ...first.set, ...set });
  const variant = variants.find((example) =>
    values.every(([name, value]) => !Object.hasOwn(example.set, name) || example.set[name] === value),
  );
  const isAsBundled =
    values.length === Object.keys(first.set).length &&
    Object.keys(options).length === 0 &&
    instances === first.instances;
  if (variant && isAsBundled) return variant;
  return { id: variant?.id, title: variant?.title ?? family, sentence: first.sentence };
}
