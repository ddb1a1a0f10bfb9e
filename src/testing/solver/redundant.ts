// Seeded models whose equalities are dependent, whose numbers are badly scaled, and which are not convex.
import { seeded, type Draw } from "./random-programs.ts";

const whole = (draw: Draw, least: number, most: number): number => Math.floor(draw(least, most + 1));
const decades = (draw: Draw, least: number, most: number): string => (10 ** draw(least, most)).toPrecision(3);

/** Trips on a ring of towns whose roads can be widened. Each trip has a balance at every town. */
function traffic(draw: Draw): string {
  const [towns, ends] = [whole(draw, 5, 7), whole(draw, 3, 4)];
  return `
    param n := ${towns};
    set ROAD := {i in 1..n, j in 1..n: (i - j + n) mod n in {1, ${whole(draw, 2, 3)}, n - 1}};
    set TRIP := {a in 1..${ends}, b in 1..${ends}: a <> b};
    param cars {(a, b) in TRIP} := ${whole(draw, 20, 900)} * (1 + (5 * a + 3 * b + ${whole(draw, 1, 99)} * a * b) mod 11);
    param km {(i, j) in ROAD} := 20 + (7 * (i + j) + ${whole(draw, 1, 99)} * i * j) mod 50;
    var width {ROAD} >= 1, := 1;
    var flow {TRIP, ROAD} >= 0;
    var busy {(i, j) in ROAD} = sum {(a, b) in TRIP} flow[a, b, i, j];
    minimize outlay: sum {(i, j) in ROAD}
      km[i, j] * (0.5 * sqrt(width[i, j]) + 0.01 * busy[i, j] * (1 + (busy[i, j] / width[i, j])^2));
    subject to balance {(a, b) in TRIP, k in 1..n}: sum {(k, j) in ROAD} flow[a, b, k, j] - sum {(i, k) in ROAD} flow[a, b, i, k]
      = if k = a then cars[a, b] else if k = b then -cars[a, b];`;
}

/** Shipping with economies of scale, where all supplies and all demands are equalities. */
function shipping(draw: Draw): string {
  const [plants, markets, k] = [whole(draw, 4, 10), whole(draw, 5, 14), whole(draw, 1, 99)];
  return `
    set P := 1..${plants};
    set M := 1..${markets};
    param unit := ${decades(draw, 1, 5)};
    param plan {i in P, j in M} := unit * (1 + (3 * i + 7 * j + ${k} * i * j) mod 13);
    param rate {i in P, j in M} := ${decades(draw, -2, 1)} * (2 + (11 * i + 5 * j * j + ${k} * i) mod 17);
    var sent {P, M} >= 0;
    minimize cost: sum {i in P, j in M} rate[i, j] * (unit * sqrt(1 + sent[i, j] / unit) + 0.002 * sent[i, j]^2 / unit);
    subject to supply {i in P}: sum {j in M} sent[i, j] = sum {j in M} plan[i, j];
    subject to demand {j in M}: sum {i in P} sent[i, j] = sum {i in P} plan[i, j];`;
}

/** Mixing tanks in a row, each with a balance for every component, one for the total, and shares that sum to 1. */
function mixing(draw: Draw): string {
  const k = whole(draw, 1, 99);
  return `
    set T := 1..${whole(draw, 4, 10)};
    set C := 1..${whole(draw, 3, 5)};
    set F := 1..3;
    param unit := ${decades(draw, 0, 4)};
    param part {t in T, f in F, c in C} := 1 + (3 * t + 5 * f * c + ${k} * t * c) mod 9;
    param share {t in T, f in F, c in C} := part[t, f, c] / sum {d in C} part[t, f, d];
    var feed {T, F} >= 0, <= 10 * unit, := unit;
    var outflow {T} >= unit, := 2 * unit;
    var x {T, C} >= 0, := 0.3;
    minimize cost: sum {t in T} (sum {f in F} (1 + (t + ${k} * f) mod 4) * feed[t, f] - 9 * outflow[t] * x[t, 1] * (1 - x[t, 2]));
    subject to component {t in T, c in C}:
      outflow[t] * x[t, c] = sum {f in F} share[t, f, c] * feed[t, f] + if t > 1 then 0.5 * outflow[t - 1] * x[t - 1, c];
    subject to total {t in T}: outflow[t] = sum {f in F} feed[t, f] + if t > 1 then 0.5 * outflow[t - 1];
    subject to closure {t in T}: sum {c in C} x[t, c] = 1;`;
}

/** Free variables on a ring of curved constraints, with multiples of some of their sums said again. */
function repeats(draw: Draw): string {
  const k = whole(draw, 1, 99);
  return `
    param m := ${whole(draw, 8, 30)};
    param size {j in 1..2 * m} := 10^((${k} * j * j + j) mod ${whole(draw, 2, 5)} - 1);
    var x {j in 1..2 * m} := size[j] * (0.6 + (${k} * j mod 7) / 9);
    var u {j in 1..2 * m} = x[j] / size[j];
    var gap {i in 1..m} = u[2 * i - 1] + 0.3 * u[2 * i]^2 - 0.4 * u[2 * i mod (2 * m) + 1] - 0.9;
    minimize wells: ${decades(draw, -1, 3)} * sum {j in 1..2 * m} ((u[j]^2 - 1)^2 + 0.3 * sin(${k} * j) * u[j]);
    subject to tie {i in 1..m}: gap[i] = 0;
    subject to again {i in 2..m by ${whole(draw, 2, 5)}}: ${decades(draw, -2, 3)} * (gap[i - 1] + 0.7 * gap[i]) = 0;`;
}

/** The orthonormal columns nearest to a matrix. Each pair's product is stated in both orders. */
function frames(draw: Draw): string {
  const [a, b] = [whole(draw, 1, 99), whole(draw, 1, 99)];
  return `
    set R := 1..${whole(draw, 4, 6)};
    set C := 1..${whole(draw, 2, 3)};
    var q {i in R, j in C} := sin(${b} * i * j + j);
    minimize distance: ${decades(draw, -1, 2)} * sum {i in R, j in C} (q[i, j] - cos(${a} * i * i + 3 * i * j))^2;
    subject to product {j in C, k in C}: sum {i in R} q[i, j] * q[i, k] = if j = k then 1;`;
}

export const REDUNDANT_KINDS = { traffic, shipping, mixing, repeats, frames } as const;

export function redundantModel(kind: keyof typeof REDUNDANT_KINDS, seed: number): string {
  const draw = seeded(seed);
  // The generator's first numbers follow the seed closely.
  draw(0, 1);
  return REDUNDANT_KINDS[kind](draw);
}
