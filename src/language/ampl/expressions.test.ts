import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compute, objectiveAt, read } from "../../testing/ampl.ts";

describe("arithmetic", () => {
  test.each([
    ["1 + 2 * 3 - 4 / 8", 6.5],
    ["-2^2", -4],
    ["2^3^2", 512],
    ["2**-1 * 4", 2],
    ["10 - 3 - 2", 5],
    ["2 * -3 + +1", -5],
    ["1.5D1 + .5e+1 + 2.", 22],
    ["3 less 5", 0],
    ["5 less 3 + 1", 3],
    ["7 mod 3 + 7 div 2", 4],
    ["-7 mod 3", -1],
    ["-7 div 2", -3],
    ["round(2.5) + round(-2.5) + round(1.234, 2)", 1.23],
    ["round(1250, -2)", 1300],
    ["trunc(-1.9) + trunc(0.29, 2)", -0.71],
    ["precision(123456, 2)", 120000],
    ["floor(-0.5) + ceil(0.5)", 0],
    ["min(3, 1, 2) + max({i in 1..4} i, 2)", 5],
    ["atan2(1, 0)", Math.PI / 2],
    ["log10(1000) + log(exp(2)) + sqrt(16) + abs(-1)", 10],
    ["asinh(sinh(1)) + acosh(cosh(1)) + atanh(tanh(1)) + asin(sin(1)) + acos(cos(1)) + atan(tan(1))", 6],
    ["sum {i in 1..3} i * 2 + 1", 13],
    ["2 * sum {i in 1..3} i - 1", 11],
    ["prod {i in 1..4} i + product {i in 1..0} 5", 25],
    ["sum {i in 1..3} sum {j in i..3} 1", 6],
    ["max {i in 1..3} -i + min {i in 1..3} i^2", 0],
    ["if 1 > 2 then 5", 0],
    ["1 + if 0 then 2 else 3 + 4", 8],
    ["if 1 <= 2 <= 1 then 1 else if 1 <> 2 && !(1 == 2) then 2 else 3", 2],
    ["if not 1 > 2 and (0 or 7) then 1", 1],
    ["if 1 or 1 / 0 then 1", 1],
    ["if exists {i in 1..3} i > 2 and i < 4 then 1", 1],
    ["if forall {i in 1..3} i > 1 or 0 then 1", 0],
    ["if 'abc' < 'abd' and 1 != '1' and 'a' & 1 + 1 = 'a2' then 1", 1],
    ["length('it''s') + num(substr('x12y', 2, 2)) + num0('3 m') + ichar(char(65))", 84],
    ["if min {i in {}} i = Infinity then 1", 1],
    ["<<1, 3; -1, 0, 2>> 5", 3],
    ["<<{k in 1..2} k; {k in 1..3} k>> (3, 1)", 5],
  ])("%s is %d", (expression, value) => {
    expect(compute(expression)).toBeCloseTo(value, 12);
  });
});

describe("sets", () => {
  const sets = `
    set A := 1..10 by 3;  set B := {4, 5, 7};  set W circular := {'mon', 'tue', 'wed'};
    set E within A cross A := {(1, 4), (1, 7), (4, 7), (7, 10)};
    set OUT {i in A} := setof {(i, j) in E} j;
    set DOWN ordered by reversed Reals := B;
    set REACH {s in 1..3} dimen 2 :=
      if s = 1 then E else REACH[s-1] union setof {(i, k) in REACH[s-1], (k, j) in E} (i, j);
    set FAR := interval(-Infinity, 2) union interval[7, Infinity);
    param source := 1;`;

  test.each([
    ["sum {i in A} i", 22],
    ["card(5..1) + card(5..1 by -2) + card(0..1 by 0.25)", 8],
    ["sum {i in A union B} i", 27],
    ["sum {i in A inter B} i", 11],
    ["sum {i in A diff B} i", 11],
    ["sum {i in A symdiff B} i", 16],
    ["card(A union B inter {5})", 5],
    ["card(A cross B) + card({A, B}) + arity(E) + indexarity(OUT)", 27],
    ["card {i in A, j in B: i < j}", 5],
    ["sum {i in A, (i, j) in E} j", 28],
    ["sum {(source, j) in E} j + sum {(i, 3 + 4) in E} i", 16],
    ["card(union {i in A} OUT[i]) + card(inter {i in {1, 4}} OUT[i])", 4],
    ["card(REACH[3])", 6],
    ["card(if source > 1 then A else B)", 3],
    ["if (1, 4) in E and (4, 1) not in E and {4} within B and A not within B then 1", 1],
    ["if 2.5 in interval(2, 3] and 2.5 not in Integers and 3 not in integer[0, 3) then 1", 1],
    ["if (7, 'tue') in (A diff {1}) cross W then 1", 1],
    ["card(A inter FAR) + card(A diff FAR) * 10", 13],
    ["if 999999999999 in 1..1e12 then 1", 1],
    ["first(A) + last(A) + member(2, B) + ord(7, B) + ord0(6, B)", 19],
    ["sum {i in A: ord(i) > 1} prev(i) + next(1, A, 2) + nextw(10, A) + prevw(1, A)", 30],
    ["if next('wed', W) = 'mon' then first(DOWN)", 7],
    ["sum {if source = 1} 5 + sum {if source = 2} 7", 5],
  ])("%s is %d", (expression, value) => {
    expect(compute(expression, sets)).toBe(value);
  });

  test("the set operators agree with JavaScript's, listed or tested", () => {
    const members = fc.uniqueArray(fc.integer({ min: 0, max: 7 }));
    const operators = {
      union: (a, b) => a || b,
      inter: (a, b) => a && b,
      diff: (a, b) => a && !b,
      symdiff: (a, b) => a !== b,
    };
    const operator = fc.constantFrom(...Object.keys(operators));
    const property = fc.property(members, members, members, operator, operator, (a, b, c, first, second) => {
      const set = `({${a}} ${first} {${b}}) ${second} {${c}}`;
      const holds = (i) => operators[second](operators[first](a.includes(i), b.includes(i)), c.includes(i));
      const bits = [0, 1, 2, 3, 4, 5, 6, 7].filter(holds).reduce((sum, i) => sum + 2 ** i, 0);
      expect(compute(`sum {i in ${set}} 2^i`)).toBe(bits);
      expect(compute(`sum {i in 0..7: i in ${set}} 2^i`)).toBe(bits);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("random expressions", () => {
  const binary = (level, sign, apply) => (a, b) => ({
    level,
    text: `${a.level < level ? `(${a.text})` : a.text} ${sign} ${b.level <= level ? `(${b.text})` : b.text}`,
    at: (x) => apply(a.at(x), b.at(x)),
  });
  const call = (write, apply) => (a, b) => ({
    level: 3,
    text: write(a.text, b.text),
    at: (x) => apply(a.at(x), b.at(x)),
  });
  const forms = [
    binary(1, "+", (a, b) => a + b),
    binary(1, "-", (a, b) => a - b),
    binary(1, "less", (a, b) => Math.max(a - b, 0)),
    binary(2, "*", (a, b) => a * b),
    call(
      (a, b) => `((${a}) / (1 + (${b})^2))`,
      (a, b) => a / (1 + b ** 2),
    ),
    call(
      (a, b) => `((${a}) mod (1 + abs(${b})))`,
      (a, b) => a % (1 + Math.abs(b)),
    ),
    call((a, b) => `min(${a}, ${b})`, Math.min),
    call(
      (a, b) => `trunc(${a} - (${b}))`,
      (a, b) => Math.trunc(a - b),
    ),
    call(
      (a, b) => `(if ${a} > 0 and not ${b} = 1 then ${b} else 2)`,
      (a, b) => (a > 0 && b !== 1 ? b : 2),
    ),
  ];
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constant({ level: 3, text: "x", at: (x) => x }),
      fc.integer({ min: -4, max: 4 }).map((n) => ({ level: 3, text: `${n}`, at: () => n })),
      {
        weight: 4,
        arbitrary: fc
          .tuple(fc.constantFrom(...forms), tie("tree"), tie("tree"))
          .map(([form, a, b]) => form(a, b)),
      },
    ),
  }));

  test("mean the same in a constant, a slider and a variable", () => {
    const property = fc.property(tree, fc.integer({ min: -12, max: 12 }), ({ text, at }, quarters) => {
      const x = quarters / 4;
      for (const declaration of [`param x := ${x};`, "param x default 0, >= -3, <= 3;", "var x;"]) {
        const model = read(`${declaration} var y; minimize f: ${text};`);
        expect(objectiveAt(model, { x })).toBeCloseTo(at(x), 9);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });
});
