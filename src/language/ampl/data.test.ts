import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readAmpl } from "./index.ts";
import { compute, objectiveAt, read, refusal, variablesOf } from "../../testing/ampl.ts";

describe("a matrix", () => {
  const model = "set I := {'a', 'b'}; param m {I, 1..3} default 0; data;";
  const digits = "sum {i in I, j in 1..3} m[i,j] * 10^(6 - 3 * (ord(i) - 1) - j)";

  test.each([
    "param m := a 1 1  a 2 2  a 3 3  b 1 4  b 3 6;",
    "param m := a,1,1, a,2,2, 'a' 3 3, \"b\" 1 4, b 2 ., b 3 6;",
    "param m := [a,1] 1 [a,2] 2 [a,3] 3 [b,1] 4 [b,3] 6;",
    "param m := [a,*] 1 1 2 2 3 3 [*,1] b 4 [*,3] b 6;",
    "param m: 1 2 3 := a 1 2 3  b 4 . 6;",
    "param m: 1 2 := a 1 2  b 4 .  : 3 := a 3  b 6;",
    "param m (tr): a b := 1 1 4  2 2 .  3 3 6;",
    "param m (tr) a := 1 1  2 2  3 3  : b := 1 4  3 6;",
    "param m [tr]: a b := 1 1 4  2 2 .  3 3 6;",
    "param m := [:,*]: a b := 1 1 4  2 2 .  3 3 6;",
    "param m := [a,*]: 1 2 3 := 1 2 3  [b,*]: 1 3 := 4 6;",
    "param m default 6: 1 2 3 := a 1 2 3  b 4 0 .;",
    "param: m := a 1 1  a 2 2  a 3 3  [b,*] 1 4  3 6;",
    "param: m[a,*] m[b,*] := 1 1 4  2 2 .  3 3 6;",
    "defaultsym none; param m: 1 2 3 := a 1 2 3  b 4 none 6; defaultsym;",
    "param m: 1 2 3 := a 1 2 9  b 4 . 6; update data m; data; param m := a 3 3;",
    "param m: 1 2 3 := a 9 9 9  b 9 9 9; reset data m; param m: 1 2 3 := a 1 2 3  b 4 . 6;",
  ])("reads as %s", (data) => {
    expect(compute(digits, model + data)).toBe(123406);
  });

  test("is the same as a list, a table and a transposed table", () => {
    const cell = fc.option(fc.double({ noNaN: true, min: -1e9, max: 1e9 }), { nil: "." });
    const rows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 4 });
    const property = fc.property(rows, (values) => {
      const labels = values.map((_, i) => i + 1);
      const forms = [
        `:= ${values.map(([a, b], i) => `${i + 1} 1 ${a} ${i + 1} 2 ${b}`).join(" ")}`,
        `: 1 2 := ${values.map((row, i) => `${i + 1} ${row.join(" ")}`).join("\n")}`,
        `(tr): ${labels} := ${[0, 1].map((j) => `${j + 1} ${values.map((row) => row[j])}`).join("\n")}`,
      ];
      for (const form of forms) {
        const model = read(`var x {1..${values.length}, 1..2} default 7; data; var x ${form};`);
        expect(model.variables.map(({ start }) => start.value)).toEqual(
          values.flat().map((v) => (v === "." ? 7 : v + 0)),
        );
      }
    });
    fc.assert(property, { seed: 3 });
  });
});

test.each([
  "set E := (1,2) (1,3) (2,3);",
  "set E := 1 2, 1 3, 2 3;",
  "set E := (1,*) 2 3 (*,3) 2;",
  "set E: 2 3 := 1 + + 2 - +;",
  "set E (tr): 1 2 := 2 + - 3 + +;",
  "param: E: w := 1 2 0  1 3 0  2 3 0;",
])("a set of pairs reads as %s", (data) => {
  expect(compute("sum {(i, j) in E} (10 * i + j)", `set E dimen 2; param w {E}; data; ${data}`)).toBe(48);
});

test("three subscripts come in slices or under two header lines", () => {
  const model = "param p {1..2, 1..2, 1..2}; data;";
  const digits = "sum {i in 1..2, j in 1..2, k in 1..2} p[i,j,k] * 10^(14 - 4*i - 2*j - k)";
  expect(
    compute(digits, `${model} param p := [1,*,*]: 1 2 := 1 1 2 2 3 4 [2,*,*] (tr): 1 2 := 1 5 7 2 6 8;`),
  ).toBe(12345678);
  expect(compute(digits, `${model} param p : 1 1 2 2 : 1 2 1 2 := 1 1 2 3 4  2 5 6 7 8;`)).toBe(12345678);
  expect(compute(digits, `${model} param p : 1 2 := 1 1 1 2  1 2 3 4  2 1 5 6  2 2 7 8;`)).toBe(12345678);
});

test("several columns share a default, define their set and come in blocks", () => {
  const model = `set F; param a {F}; param b {F}; param c {F}; var x {f in F} >= a[f], <= b[f] + c[f];
    data; param default 5: F: a b x := 2-go 1 . 3  'on ice' -Infinity 4 .  : c := 2-go 1;`;
  expect(variablesOf(read(model))).toEqual({ "x['2-go']": [1, 3, 6], "x['on ice']": [-Infinity, 5, 9] });
});

test("indexed sets, empty sets and symbolic parameters take data in any order", () => {
  const model = `set I; set J {I}; set NONE; param home symbolic in I, within {'b'};
    data; param home := b; set J[a] := 1; set J[b] := 2 3; set I := a b; set NONE := ;`;
  expect(compute("sum {j in J[home]} j + card(NONE)", model)).toBe(5);
});

describe("data files", () => {
  const model = "param n; param a {1..n}; var x {1..n}; minimize f: sum {i in 1..n} a[i] * x[i];";

  test("serve the model's commands, and their own commands come last", () => {
    const sources = [
      { text: `${model} data a.dat; let {i in 1..n} x[i] := i; solve; display x;` },
      { name: "a.dat", text: "param n := 2;" },
      { name: "b.dat", text: "data; param a := 1 10 2 100; let x[1] := 3; end;" },
    ];
    expect(objectiveAt(readAmpl(sources))).toBe(230);
  });

  test("are named in errors", () => {
    const sources = [
      { name: "m.mod", text: model },
      { name: "m.dat", text: "param n := 1;\nparam a := 1 1 2 5;" },
    ];
    expect(() => readAmpl(sources)).toThrow(
      "m.dat, line 2, column 18: a[2] does not exist: a is declared over {1..n}",
    );
  });
});

test.each([
  ["param a := 1 1 2;", "expected 1 subscript and a value of a"],
  ["param a := 1 one;", 'a[1] must be a number, not "one"'],
  ["param a := 1 1/3;", "data holds plain numbers"],
  ["param a := 1 1 1 2;", "a[1] already has data (line 1)"],
  ["param a := 1 1;", "parameter a[2] has no value"],
  ["param a := 1 1 2 2\nparam n := 3;", 'expected ";" after "2"'],
  ["param n := 3;", "n is computed in the model"],
  ["param aa := 1 1;", "aa is not declared; did you mean a?"],
  ["set S := 1..3;", "a range belongs in the model"],
  ["set S := {1, 2};", "without braces"],
  ["set S := p q p;", "'p' stands twice in set S"],
  ["param a: 1 2 := 5;", "expected a row of no labels and 2 values"],
])("%s is refused", (data, reason) => {
  expect(
    refusal(`set S; param n := 2; param a {1..n}; var x; minimize f: a[1] * x + a[2]; data; ${data}`),
  ).toContain(reason);
});

test("faulty data that nothing uses draws only a warning", () => {
  const { warnings } = read("param a {1..2}; param b > 0; var x; data; param a := 3 1;");
  expect(warnings.map(({ message }) => message)).toEqual(["a[3] does not exist: a is declared over {1..2}"]);
});
