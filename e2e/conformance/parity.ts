import type { ProbingBackend } from "../../src/runtime/backend.ts";
import {
  iterateDistance,
  runParity,
  type ParityRequest,
  type ParityStep,
  type RecordedIterate,
} from "../../src/runtime/trace/parity.ts";
import { printNote, printTable } from "../../bench/throughput/markdown.ts";
import { share } from "./floors.ts";
import type { Setting } from "./plan.ts";
import type { TraceSet } from "./reference.ts";
import { jitter } from "./samples.ts";

interface Step extends ParityStep {
  readonly trace: string;
  readonly cause?: Cause;
}

const CAUSES = {
  sensitive: "Ill-conditioned: rounding the iterate moves our own step by a tenth of the error or more",
  singular: "IPOPT's linear solver reported a singular system or failed refinement (`q`, `s`, `S`, `L`, `a`)",
  cancelled: "IPOPT's restoration objective, a difference of two sums, lost the decrease to rounding",
  inherited: "Within three steps of a miss, or under a δx that one left behind",
  unknown: "No cause shown",
} as const;
type Cause = keyof typeof CAUSES;

const JITTERS = 4;

/** The GPU's sample leaves out the long solves, and those that rounding decides on the CPU too. */
const NOT_SAMPLED = /^(nav-4-4|nav-easy\.adaptive|polak6|s365mod|vanderm4|linspanh|hs10[01]|powellsq)/;
/** A GPU's numbers have seven bits fewer. */
const GPU_COARSER = 2 ** 7;

function jittered(reference: readonly RecordedIterate[], seed: number): RecordedIterate[] {
  const nudge = jitter(seed);
  const move = (value: unknown): unknown => (Array.isArray(value) ? value.map(nudge) : value);
  return reference.map(
    (row) =>
      Object.fromEntries(Object.entries(row).map(([key, value]) => [key, move(value)])) as RecordedIterate,
  );
}

/**
 * IPOPT computes ρ·Σ(n + p) as the sum of all its variables less the sum of x. Where the rounding of that
 * exceeds the change of the barrier objective, its line search is decided by noise.
 */
function isLostInRounding({ ours }: ParityStep, theirs: RecordedIterate): boolean {
  const trial = ours?.attempts.at(0);
  if (!trial || !theirs.restoration) return false;
  const noise = 1000 * Number.EPSILON * theirs.x.reduce((total, value) => total + Math.abs(value), 0);
  return Math.abs(trial.phi - trial.reference.phi) < noise;
}

async function withCauses(
  backend: ProbingBackend,
  request: ParityRequest,
  steps: readonly ParityStep[],
  tolerance: number,
): Promise<(Cause | undefined)[]> {
  const isMiss = ({ error, isSameBranch }: ParityStep): boolean => error > tolerance || !isSameBranch;
  if (!steps.some(isMiss)) return [];
  const others: ParityStep[][] = [];
  for (let seed = 1; seed <= JITTERS; seed++)
    others.push(await runParity(backend, { ...request, reference: jittered(request.reference, seed) }));

  let lastMiss = -Infinity;
  return steps.map((step, i) => {
    if (!isMiss(step)) return undefined;
    const theirs = request.reference[i + 1];
    const moves = others.map((run) =>
      step.ours && run[i].ours ? iterateDistance(run[i].ours.iterate, step.ours.iterate) : 0,
    );
    const follows = i - lastMiss <= 3 || (lastMiss >= 0 && Boolean(step.ours?.regularization));
    lastMiss = i;
    if (step.isSameBranch && Math.max(...moves) >= step.error / 10) return "sensitive";
    if (/[qsSLa]/.test(theirs.info.replaceAll("Tmax", ""))) return "singular";
    if (!step.isSameBranch && isLostInRounding(step, theirs)) return "cancelled";
    return follows ? "inherited" : "unknown";
  });
}

function groupBy<Key extends string>(steps: readonly Step[], keyOf: (step: Step) => Key): [Key, Step[]][] {
  const keys = [...new Set(steps.map(keyOf))].sort();
  return keys.map((key) => [key, steps.filter((step) => keyOf(step) === key)]);
}

/** The paper's parity test. */
export async function checkParity({ backend, scope, floors }: Setting, set: TraceSet): Promise<void> {
  const isCpu = scope === "cpu";
  const tolerance = isCpu ? 1e-8 : 1e-6;
  const steps: Step[] = [];
  const traces = set.traces.filter(({ name }) => scope !== "gpu sample" || !NOT_SAMPLED.test(name));
  const title = `Parity on the ${backend.info.kind.toUpperCase()}: ${set.title}, ${traces.length} traces`;
  for (const trace of traces) {
    const request = trace.request();
    const found = await runParity(backend, request);
    const causes = isCpu ? await withCauses(backend, request, found, tolerance) : [];
    steps.push(
      ...found.map((step, i) => ({
        ...step,
        ours: undefined,
        trace: trace.name,
        cause: causes[i],
      })),
    );
  }

  const close = (some: readonly Step[]): number => some.filter(({ error }) => error <= tolerance).length;
  const same = (some: readonly Step[]): number => some.filter(({ isSameBranch }) => isSameBranch).length;
  const quantiles = (some: readonly Step[]): string[] => {
    const errors = some.map(({ error }) => error).sort((a, b) => a - b);
    return [0.5, 0.9, 1].map((part) =>
      errors[Math.ceil(part * errors.length) - 1].toExponential(0).replace("Infinity", "–"),
    );
  };
  const row = ([name, some]: [string, Step[]]): string[] => [
    name,
    share(close(some), some.length),
    share(same(some), some.length),
    ...quantiles(some),
  ];
  const all = [
    floors.share(`${title}, close steps`, close(steps), steps.length, set.least[scope][0]),
    floors.share(`${title}, same branch`, same(steps), steps.length, set.least[scope][1]),
  ];
  const ofPaper = traces.flatMap(({ name, within }) => {
    if (!within) return [];
    const most = isCpu ? within : GPU_COARSER * within;
    const some = steps.filter(({ trace }) => trace === name);
    const cells = row([name, some]);
    const holds = some.every(({ error, isSameBranch }) => error <= most && isSameBranch);
    return [
      cells.with(-1, floors.hold(`${title}, every step of ${name} within ${most}`, cells.at(-1)!, holds)),
    ];
  });
  printTable(
    title,
    [
      "Steps",
      `Within ${tolerance.toExponential()}`,
      "Same branch",
      "Median error",
      "90th percentile",
      "Largest",
    ],
    [
      ...groupBy(steps, ({ branch }) => branch).map(row),
      ["**all**", ...all, ...quantiles(steps)],
      ...ofPaper,
    ],
  );

  const missed = steps.filter(({ error, isSameBranch }) => error > tolerance || !isSameBranch);
  const byTrace = (some: readonly Step[]): string =>
    groupBy(some, ({ trace }) => trace)
      .map(([trace, its]) => `${trace} ${its.length}`)
      .join(", ");
  if (!isCpu)
    return printNote(`Steps that miss: ${byTrace(missed) || "none"}.
    Of these, never reached because the runs had parted: ${byTrace(missed.filter(({ error }) => error === Infinity)) || "none"}.`);
  printTable(
    "Why steps miss on the CPU",
    ["Cause", "Steps", "Traces"],
    groupBy(missed, ({ cause }) => cause!).map(([cause, some]) => [
      CAUSES[cause],
      some.length,
      byTrace(some),
    ]),
  );
}
