import { describe, expect, test } from "vitest";
import { Effects, walk } from "./optimiser/effects.ts";
import { readShaders, shaderFiles } from "./shaders.ts";

/** Added to the real shaders, it breaks each rule. All else must keep them. */
const WRONG = `
fn isFresh() -> bool { resetFilter(); return true; }
fn giveUp(kind: u32) { if (options.tol > 0.0 && kind >= SYSTEM_SQUARE) { state.next = 0u; } }`;
const files = new Map([...shaderFiles(), ["linear/wrong.wgsl", WRONG]]);
const { unit, declarations } = readShaders(files);

/** The verbs with which a function's name may begin if it both changes memory and returns a value. */
const COMMAND =
  /^(add|assemble|check|choose|clear|clip|drop|eliminate|factor|gather|invert|judge|load|lower|move|perturb|plan|raise|refine|search|take|update)([A-Z]|$)/;

function questionsThatChange() {
  const { routines } = unit;
  const effects = new Effects(new Map(routines.map((routine) => [routine.name, routine])));
  return routines
    .filter(({ name, returns }) => returns !== "void" && !COMMAND.test(name))
    .filter(({ body }) => effects.regionsWrittenBy(body).length > 0)
    .map(({ name }) => name);
}

/** What linear/ calls outside itself and real/, and the fields that it uses beyond reading its three settings. */
function policyInLinear() {
  const namesIn = (folder) =>
    [...files]
      .filter(([name]) => name.startsWith(folder))
      .flatMap(([, text]) => [...text.matchAll(/^fn (\w+)/gm)].map(([, name]) => name));
  const [own, base] = [namesIn("linear/"), namesIn("real/")];
  const fieldAt = ({ space, index }) =>
    [...declarations.fields].find(([, field]) => field.space === space && field.cell === index.value)?.[0];
  const found = [];
  for (const { name, body } of unit.routines.filter((routine) => own.includes(routine.name))) {
    walk(body, (node) => {
      const isForeign = declarations.functions.has(node.name) && ![...own, ...base].includes(node.name);
      if (node.kind === "call" && isForeign) found.push(`${name} calls ${node.name}`);
      if (!node.place || node.place.array || node.place.space === "workgroup") return;
      const field = fieldAt(node.place);
      if (
        node.kind === "store" ||
        !["system.omitsHessian", "system.hasDependentRows", "system.isCautious"].includes(field)
      )
        found.push(`${name} uses ${field}`);
    });
  }
  return found;
}

const ENUM =
  "(?:PHASE|STAGE|SYSTEM|RECOVERY|TRIAL|PROBE|TAPE|STATUS|VERDICT|TEST|LETTER|BRANCH(?!_COUNT))_[A-Z_]+";

function testsOfOrder() {
  const comparison = new RegExp(`\\S+ [<>]=? ${ENUM}|\\b${ENUM} [<>]=? \\S+`, "g");
  return [...files.values()].flatMap((text) => text.match(comparison) ?? []);
}

describe("in the shaders", () => {
  test("a function that sounds like a question changes nothing", () => {
    expect(questionsThatChange()).toEqual(["isFresh"]);
  });

  test("linear/ holds numerics only", () => {
    expect(policyInLinear()).toEqual([
      "isFresh calls resetFilter",
      "giveUp uses options.tol",
      "giveUp uses state.next",
    ]);
  });

  test("no test depends on an enum's order", () => {
    expect(testsOfOrder()).toEqual(["kind >= SYSTEM_SQUARE"]);
  });
});
