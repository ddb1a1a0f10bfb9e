/** The Python package: its own tests, its manual, its links, and its installation. */
import { copyFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { version } from "../../package.json";
import { compile, openCpuBackend, solveAll } from "../../src/index.ts";
import { filesFor } from "../../src/playground/solver/files.ts";
import { unpackLink } from "../../src/playground/storage/link.ts";
import { blocksOf, Desk, ROOT } from "../../src/testing/cli.ts";
import { clientDesk } from "../tools/client.ts";

const desk = clientDesk();
desk.writeFilesOf("python.md");
copyFileSync(`${ROOT}public/examples/nav.mod`, desk.path("nav.mod"));
afterAll(() => desk.remove());

test("its own tests pass", () => {
  expect(desk.must(`"$PYTHON" -m unittest discover -s '${ROOT}python/tests' 2>&1`)).toMatch(
    /Ran [1-9]\d* tests.*\s+OK\s*$/,
  );
});

const examples = blocksOf("python.md").flatMap(({ language, label }, i, blocks) =>
  language === "python" ? [[label, blocks[i + 1].text]] : [],
);

test.each(examples)("%s prints what the manual says", (file, printed) => {
  expect(desk.must(`"$PYTHON" ${file}`)).toBe(printed);
});

test.each([
  ["with_casadi", "solver", "p=[[3, 4], [1, 0], [2, 2]], x0=[1, 2], ubg=[1, float('inf'), 4], lbx=[0.7, 0]"],
  ["with_opti", "webipm.nlpsol(opti)", "{target: [3, 4]}"],
  ["with_mutable", "webipm.from_pyomo(model, {'max_iter': 3})", "volume=[330, 850], radius=2"],
  ["with_opti", "webipm.load('nav.mod', set={'horizon': 4})", "mass=[1, 1.3], margin=0.1"],
])("a link holds the batch that Python solves: %s, %s", async (example, solver, values) => {
  const call = `s = ${solver}\nprint(json.dumps([s.link(${values}), s(${values}).f.tolist()]))`;
  desk.write("link.py", `import json\nfrom ${example} import *\n${call}`);
  const [link, objectives] = JSON.parse(desk.must(`"$PYTHON" link.py | tail -1`));
  const { source } = await unpackLink(link.split("/#link=")[1], () => Promise.reject(new Error("offline")));
  const problem = compile({
    ...source,
    model: source.model.text,
    files: [],
    data: filesFor("dat", source).map(({ name, text }) => ({ name, content: text })),
    table: filesFor("table", source)[0]?.text,
  });
  const results = await solveAll(problem, { backend: openCpuBackend() });
  expect(results.map(({ objective }) => objective)).toEqual(objectives.map((f) => expect.closeTo(f, 9)));
});

test("it installs outside the checkout, from a wheel and from a git URL", () => {
  const fresh = new Desk();
  const pip = "env/bin/pip --quiet --disable-pip-version-check";
  const use = `env/bin/python -I -c "
import importlib.metadata, importlib.resources, webipm
print(importlib.metadata.version('webipm'), (importlib.resources.files(webipm) / 'py.typed').is_file())
print(webipm.load('a.mod')(a=[2, 3]).x.round(6).tolist())"`;
  const printed = `${version} True\n[[2.0], [3.0]]\n`;
  try {
    fresh.write("a.mod", "param a; var x; minimize f: (x - a)^2;");
    fresh.must(`'${desk.environment.PYTHON}' -m venv env\n${pip} wheel --no-deps '${ROOT}python'`);
    expect(fresh.must(`${pip} install webipm-*.whl\n${use}`)).toBe(printed);
    fresh.must(`${pip} uninstall --yes webipm\ngit clone --quiet --bare '${ROOT}' webipm.git`);
    const url = `git+${pathToFileURL(fresh.path("webipm.git"))}#subdirectory=python`;
    expect(fresh.must(`${pip} install '${url}'\n${use}`)).toBe(printed);
  } finally {
    fresh.remove();
  }
});
