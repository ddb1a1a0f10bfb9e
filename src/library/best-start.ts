// Solves each instance from several starts, and reports the best.
import { createSubject } from "../diagnosis/subject.ts";
import { parametersIn } from "../model/memo.ts";
import type { Model } from "../model/model.ts";
import { isSolved } from "../model/solution.ts";
import type { Instance } from "../runtime/backend.ts";
import { noteOrigin } from "./origin.ts";
import { normal, uniform } from "./random.ts";
import { screened } from "./screen.ts";
import type { Problem, Result, SolveEvent, SolveSettings } from "./types.ts";

/** Two solutions are one optimum if no variable differs by more than this, relative to its size or to 1. */
const SAME_POINT = 1e-3;
/** Of equally good optima the earliest start's is reported, so that rounding does not choose. */
const SAME_OBJECTIVE = 1e-9;

/** The parameters on which the problem itself depends, as its starts and drawings do not count. */
function parametersOfProblem({ variables, constraints, objective }: Model): number[] {
  const sides = [...variables, ...constraints].flatMap(({ lower, upper }) => [lower, upper]);
  return parametersIn([
    ...sides,
    ...constraints.map(({ body }) => body),
    ...(objective ? [objective.body] : []),
  ]);
}

/** The random parameters on which starts depend, and nothing else. */
function drawsOfStarts(model: Model): number[] {
  const { variables, parameters } = model;
  const ofProblem = new Set(parametersOfProblem(model));
  return parametersIn(variables.map(({ start }) => start)).filter(
    (index) => !ofProblem.has(index) && ["uniform", "normal"].includes(parameters[index].source),
  );
}

/** Instance `number` is start `number % starts` of its problem. The first start is the instance's own. */
function everyStart(problem: Problem, starts: number): Problem {
  const { model, options, batch, instances } = problem;
  const draws = drawsOfStarts(model);
  const at = (number: number): Instance => {
    const own = screened(problem, instances.at(Math.floor(number / starts)));
    // The instance's own draws use streams 0 and 1.
    const stream = 2 * (number % starts);
    if (stream === 0 || own.start?.variables.some(Number.isNaN))
      return own.start ? { number, parameters: own.parameters, start: own.start } : { ...own, number };
    const draw = (kind: string, key: number): number =>
      (kind === "normal" ? normal : uniform)(batch.seed, own.number, key, stream);
    if (draws.length > 0) {
      const parameters = own.parameters.slice();
      draws.forEach((index, key) => (parameters[index] = draw(model.parameters[index].source, key)));
      return { number, parameters };
    }
    const { lower, upper, start } = createSubject(model, options, own.parameters);
    const variables = start.map((value, j) => {
      if (Number.isFinite(upper[j] - lower[j])) return lower[j] + (upper[j] - lower[j]) * draw("uniform", j);
      const moved = value + Math.max(1, Math.abs(value)) * draw("normal", j);
      return moved < lower[j] ? 2 * lower[j] - moved : moved > upper[j] ? 2 * upper[j] - moved : moved;
    });
    return { number, parameters: own.parameters, start: { variables } };
  };
  const count = instances.count * starts;
  return { ...problem, batch: { count, seed: batch.seed, columns: new Map() }, instances: { count, at } };
}

/** `results` are in the order of their starts. */
function bestOf(results: readonly Result[], sense: number): Pick<Result, "starts"> & { best: Result } {
  const solved = results.filter(({ status }) => isSolved(status));
  const optima: Result[] = [];
  let best = solved[0] ?? results[0];
  for (const result of solved) {
    const isSame = ({ variables }: Result): boolean =>
      variables.every(
        (value, j) => Math.abs(value - result.variables[j]) <= SAME_POINT * Math.max(1, Math.abs(value)),
      );
    if (!optima.some(isSame)) optima.push(result);
    if (sense * (best.objective - result.objective) > SAME_OBJECTIVE * Math.max(1, Math.abs(best.objective)))
      best = result;
  }
  return {
    best,
    starts: {
      tried: results.length,
      solved: solved.length,
      optima: optima.length,
      best: results.indexOf(best),
    },
  };
}

/** The events of `solveEach` over all starts, told of the problem's own instances. */
export async function* bestStarts(
  problem: Problem,
  settings: SolveSettings,
  solveEach: (problem: Problem, settings: SolveSettings) => AsyncGenerator<SolveEvent, void>,
): AsyncGenerator<SolveEvent, void> {
  const { select = () => true, print = () => problem.instances.count === 1 } = settings;
  const starts = problem.batch.starts!;
  const each = everyStart(problem, starts);
  const ownerOf = (number: number): number => Math.floor(number / starts);
  const sense = problem.model.objective?.sense === "maximize" ? -1 : 1;
  const open = new Map<number, Result[]>();
  let done = 0;

  const inner = {
    ...settings,
    select: (number: number) => select(ownerOf(number)),
    print: (number: number) => print(ownerOf(number)),
  };
  for await (const event of solveEach(each, inner)) {
    if (event.kind === "ticks") yield { ...event, instance: event.instance.map(ownerOf) };
    else if (event.kind === "iterates") yield { ...event, instances: event.instances.map(ownerOf) };
    else if (event.kind !== "results") yield event;
    if (event.kind !== "results") continue;
    const results = event.results.flatMap((result): Result[] => {
      const instance = ownerOf(result.instance);
      const own = open.get(instance) ?? [];
      if (own.push(result) < starts) return (open.set(instance, own), []);
      open.delete(instance);
      const { best, starts: tally } = bestOf(
        own.sort((a, b) => a.instance - b.instance),
        sense,
      );
      const posed = {
        instance: { ...each.instances.at(best.instance), number: instance },
        options: problem.options,
      };
      return [{ ...best, instance, starts: tally, posed }];
    });
    noteOrigin(problem, results);
    done += results.length;
    if (results.length > 0) yield { ...event, results, done, total: event.total / starts };
  }
}
