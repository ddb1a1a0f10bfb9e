import { Graph, postOrder, type Expr } from "../../model/expression.ts";
import type { Model, Variable } from "../../model/model.ts";

/**
 * The problem of least violation: each constraint's body gains n − p with n, p ≥ 0, and their sum is minimised.
 * It is always feasible. The model's own variables and parameters keep their places.
 */
export function elasticModel(model: Model): Model {
  const roots = [
    ...model.variables.flatMap(({ lower, upper, start }) => [lower, upper, start]),
    ...model.constraints.flatMap(({ lower, upper, body }) => [lower, upper, body]),
  ];
  const graph = new Graph(postOrder(roots).reduce((most, { id }) => Math.max(most, id), 0) + 1);
  const elastics: Variable[] = [];
  const addElastic = (name: string): Expr => {
    elastics.push({
      name,
      lower: graph.constant(0),
      upper: graph.constant(Infinity),
      start: graph.constant(1),
    });
    return graph.variable(model.variables.length + elastics.length - 1);
  };
  const constraints = model.constraints.map((constraint) => {
    const give = graph.sub(addElastic(`${constraint.name}.under`), addElastic(`${constraint.name}.over`));
    return { ...constraint, body: graph.add(constraint.body, give) };
  });
  const body = graph.sum(elastics.map((_, i) => graph.variable(model.variables.length + i)));
  return {
    ...model,
    variables: [...model.variables, ...elastics],
    constraints,
    objective: { name: "violation", sense: "minimize", body },
    drawings: [],
  };
}
