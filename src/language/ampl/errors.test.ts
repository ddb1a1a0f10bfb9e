import { describe, expect, test } from "vitest";
import { constraintsOf, objectiveAt, read, refusal, variablesOf } from "../../testing/ampl.ts";

test.each([
  ["var x\nvar y;", 'line 1, column 5: expected ";" after "x"'],
  ["var speed;\nminimize f: sped^2;", "line 2, column 13: sped is not declared; did you mean speed?"],
  ["var x; minimise f: x;", "column 8: no statement begins with minimise; did you mean minimize?"],
  ["var x; minimize x^2;", 'a name must come first, as in "minimize cost: ..."'],
  ["var x; minimize f: 2 x;", 'a product needs a "*"'],
  ["var x; minimize f: 2x;", 'a product needs a "*"'],
  ["var x; minimize f: (x + 1;", 'column 26: expected ")" but found ";"'],
  ["var x; minimize f: ln(x);", "there is no function ln; did you mean log?"],
  ["var x; minimize f: atan2(x);", "write atan2(y, x)"],
  ["var x; minimize f: pi * x;", "param pi := 4 * atan(1)"],
  ["var x {1..2}; minimize f: x(1);", "subscripts go in [ ]"],
  ["var x {1..2}; minimize f: x;", "x takes 1 subscript, but has none"],
  ["var x {1..2}; c {i in 1..2}: x[i+1] = 0;", "column 30: x[3] does not exist: x is declared over {1..2}"],
  ["var x {1..2}; minimize f: sum {i in 1..2} x[i] + x[i];", "column 52: i is not declared"],
  ["param a {1..2} := 1 5 2 6;", 'a list of values goes after "data;"'],
  ["var x; var x;", "x is already declared, on line 1"],
  ["var x; c: x < 1;", 'write "<="'],
  ["var x; var y; c: y <= x <= 1;", "only the middle of a double inequality may hold variables"],
  ["var x; var y >= x;", "a bound of y cannot depend on a variable"],
  ["var x; param p := x;", "parameter p cannot depend on variable x"],
  ["var x; c {i in 1..2: x > 0}: x = i;", "cannot depend on a variable"],
  ["var x := log(-1);", "column 10: cannot compute log(-1)"],
  ["param z := 0; var x := 0 / z;", "cannot compute 0 / 0"],
  ["param a {i in 1..2} := a[3-i]; var x := a[1];", "a[1] is defined in terms of itself"],
  ["param a {i in 0..999} := a[(i + 1) mod 1000]; var x := a[0];", "is defined in terms of itself"],
  ["param n integer := 1.5; var x := n;", "n must be a whole number, but is 1.5"],
  ["set S within 1..3 := {4}; var x {S};", "4 is in set S, but not in 1..3"],
  ["set S; var x {S};", "set S has no data"],
  ["param a {i in 1..3} := i; check {i in 1..3}: a[i] < 3; var x;", "the check a[i] < 3 fails for 3"],
  ["param a := 1; var x; let a := 2;", "a is computed in the model"],
  ["var x; /* open", "this comment has no closing */"],
  ["var x; option a 'open;", "this string has no closing '"],
  ["var x; % note", "a comment starts with #"],
  ["var x; option instances 0;", "option instances must be a whole number of at least 1"],
  ["# nothing", "the model has no variables"],
])("%j is refused with its cause", (text, message) => {
  expect(refusal(text)).toContain(message);
});

test.each([
  ["var y; c: x >= 0 complements y >= 0;", "complements is not supported"],
  ["function erf;", "function without a body is not supported (external functions)"],
  ["shell 'ls';", "shell is not supported"],
  ["include (name);", "include is not supported"],
  ["data (name);", "a file's name must be written out"],
  ["table t IN: [i], p;", "table is not supported"],
  ["c: x <= 0 or x >= 1;", '"or" is not supported here (logical constraints)'],
  ["c: alldiff {i in 1..2} x;", "alldiff is not supported"],
])("%j is refused by name", (text, message) => {
  expect(refusal(`var x; ${text}`)).toContain(message);
});

describe("text from a PDF or a word processor", () => {
  const clean = `set S := {'a', 'b'}; param offset := -1e-2; var x {S} >= -1, <= Infinity, := 2;
    minimize profit: sum {s in S} 3 * x[s]^2 / 4 - offset; c {i in 1..2: i != 2}: x['a'] - x['b'] >= i;
    data; var x := a -0.5;`;
  const summary = (model) => [
    variablesOf(model),
    constraintsOf(model),
    model.objective.name,
    objectiveAt(model),
  ];

  test.each([
    ["minus signs", { "-": "\u2212" }],
    ["dashes", { "-": "\u2013" }],
    ["curly quotes", { "'a'": "\u2018a\u2019", "'b'": "\u201cb\u201d" }],
    ["closing quotes only", { "'": "\u2019" }],
    ["relations", { ">=": "≥", "<=": "≤", "!=": "≠", " in ": " ∈ ", Infinity: "∞" }],
    ["operators", { "*": "\u2217", "^": "\u02c6", "/": "÷", sum: "∑" }],
    ["a multiplication sign and a superscript", { "*": "×", "^2": "²" }],
    ["ligatures", { ff: "\ufb00", fi: "\ufb01" }],
    ["italic letters", { x: "\u{1d465}" }],
    ["an ellipsis", { "..": "…" }],
    ["other blanks", { " ": "\u00a0", "\n": "\u2028" }],
    ["invisible characters", { offset: "off\u00adset\u200b", set: "\ufeffset" }],
    ["full-width signs", { ";": "；", "{": "｛", ",": "，" }],
    ["old line ends", { "\n": " # note\r" }],
  ])("reads the same with %s", (_, changes) => {
    const text = Object.entries(changes).reduce((all, [plain, fancy]) => all.replaceAll(plain, fancy), clean);
    expect(summary(read(text))).toEqual(summary(read(clean)));
  });

  test("keeps its columns, and names a character that means nothing", () => {
    expect(refusal("var θ;\r\nminimize f: −θ² ± 1;")).toBe(
      'line 2, column 17: the character "±" (U+00B1) has no meaning here',
    );
  });
});

describe("limits", () => {
  test.each([
    ["characters of text", " ".repeat(16_000_001)],
    ["levels of nesting", `var x := ${"(".repeat(100_000)};`],
    ["levels of nesting", `var x := ${"-".repeat(100_000)}1;`],
    ["levels of nesting", `var x := ${"2^".repeat(100_000)}1;`],
    ["levels of nesting", `set S := ${"{".repeat(100_000)};`],
    ["levels of nesting", `var x; ${"if 1 then ".repeat(100_000)};`],
    ["members in one set", "var x {1..1e15};"],
    ["members in one set", "set S := 1..1e4 cross 1..1e4; var x {S};"],
    ["variables", "var x {1..1000, 1..1000};"],
    ["subscripts", `var x {${Array(30).fill("1..2")}};`],
    [
      "characters in a string",
      "param s {i in 0..99} symbolic := if i = 0 then 'a' else s[i-1] & s[i-1]; var x {{s[99]}};",
    ],
  ])("on %s refuse a model past them", (what, text) => {
    expect(refusal(text)).toMatch(new RegExp(`line \\d+, column \\d+: the model is too large: .* ${what}$`));
  });

  test("leave room for long sums and long chains of else", () => {
    const sum = Array.from({ length: 50_000 }, (_, i) => `${i % 2 ? "-" : "+"} ${i} * x`).join(" ");
    expect(objectiveAt(read(`var x := 1; minimize f: ${sum};`))).toBe(-25_000);
    const cases = Array.from({ length: 1000 }, (_, i) => `if k = ${i} then ${2 * i} else`).join(" ");
    expect(objectiveAt(read(`param k := 999; var x; minimize f: ${cases} -1;`))).toBe(1998);
  });
});
