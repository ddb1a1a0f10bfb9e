import { expect, test } from "vitest";
import { uniform } from "../library/random.ts";
import { dot, largest } from "./point.ts";
import { TangentSpace } from "./tangent.ts";

function spaceOf(normals: readonly Float64Array[], variables: number): TangentSpace {
  const sparse = normals.map((normal) => {
    const indices = [...normal.keys()].filter((j) => normal[j] !== 0);
    return { indices, values: indices.map((j) => normal[j]), negligible: 1e-8 * largest(normal) };
  });
  return new TangentSpace(sparse, variables);
}

function without(basis: readonly Float64Array[], vector: Float64Array): Float64Array {
  return [...basis, ...basis].reduce((rest, unit) => {
    const part = dot(unit, rest);
    return rest.map((value, j) => value - part * unit[j]);
  }, vector);
}

function gramSchmidt(normals: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const normal of normals) {
    const rest = without(basis, normal);
    const length = Math.sqrt(dot(rest, rest));
    if (length > 1e-8 * largest(normal)) basis.push(rest.map((value) => value / length));
  }
  return basis;
}

test("has the rank and the projection of Gram and Schmidt, with empty, dependent and scaled normals", () => {
  for (let seed = 0; seed < 300; seed++) {
    let draws = 0;
    const draw = (): number => uniform(seed, draws++, 0);
    const below = (count: number): number => Math.floor(draw() * count);
    const [variables, density] = [1 + below(30), 0.03 + 0.3 * draw()];
    const independent = Array.from({ length: below(30) }, () =>
      new Float64Array(variables).map(() => (draw() < density ? 1 + below(5) : 0) * (below(2) ? 1 : -1)),
    );
    const combined = independent.slice(0, below(6)).map((normal) => {
      const other = independent[below(independent.length)];
      return normal.map((value, j) => value - 2 * other[j]);
    });
    const normals = [...combined, ...independent].map((normal) => {
      const scale = 10 ** (below(13) - 6);
      return normal.map((value) => scale * value);
    });

    const [space, basis] = [spaceOf(normals, variables), gramSchmidt(normals)];
    expect([space.rank, space.dependent.length]).toEqual([basis.length, normals.length - basis.length]);
    const vector = new Float64Array(variables).map(draw);
    const expected = without(basis, vector);
    space.project(vector);
    expect(largest(vector.map((value, j) => value - expected[j])), `seed ${seed}`).toBeLessThan(1e-9);
    expect(vector.every(Number.isFinite)).toBe(true);
  }
});

test("takes a long chain that is given in no order", () => {
  const length = 20_000;
  const links = Array.from({ length: length - 1 }, (_, k) => (k * 7919) % (length - 1));
  const space = new TangentSpace(
    links.map((j) => ({ indices: [j, j + 1], values: [1, -1], negligible: 1e-8 })),
    length,
  );
  const vector = new Float64Array(length).map((_, j) => j);
  space.project(vector);
  expect(largest(vector.map((value) => value - (length - 1) / 2))).toBeLessThan(1e-6);
});
