/** The recipes of docs/datasets.md give the unsharded file, and NumPy reads in it what the other formats hold. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { blocksOf, Desk } from "../../src/testing/cli.ts";
import { needDebianPackages } from "../tools/debian.ts";
import { pythonWith } from "../tools/python.ts";

const TABLE = 'volume,status,note\n330,=1+1,"a ""b"",\nc"\n-1,größe,😀\n850,,x\n';
const COMPARE = `
import csv, json, numpy as np
data = np.load("t.npz", allow_pickle=False)
lines = [json.loads(line) for line in open("t.jsonl", encoding="utf8")]
rows = list(csv.DictReader(open("t.csv", encoding="utf8", newline="")))
assert int(data["format_version"]) == 1 and list(data["status"]) == ["optimal", "invalid-model", "optimal"]
assert list(data["note_instances"]) == [1] and data["notes"][0] == lines[1]["message"]
assert data["columns"].tolist() == [["=1+1", 'a "b",\\nc'], ["größe", "😀"], ["", "x"]]
assert [row["status.1"] for row in rows] == ["'=1+1", "größe", ""]
for i in (0, 2):
    assert data["objective"][i] == lines[i]["objective"] == float(rows[i]["objective"])
    for array, names in dict(variables="variable", duals="constraint", parameters="parameter", branches="branch").items():
        named = dict(zip(data[names + "_names"], data[array][i]))
        assert named == lines[i][array], array
        assert all(float(rows[i][name + ".dual" * (array == "duals")]) == value for name, value in named.items())
`;

const python = pythonWith(["numpy", "pyomo"]);
const desk = new Desk();
const recipe = (label?: string): string =>
  blocksOf("datasets.md").find((block) => block.label === label)!.text;

beforeAll(() => {
  desk.writeFilesOf("command-line.md");
  desk.writeFilesOf("datasets.md");
  desk.must(recipe());
});
afterAll(() => desk.remove());

test("NumPy reads the manual's dataset", () => {
  expect(desk.must(`'${python}' read_cans.py`).trim()).toBe("True");
});

test("GNU parallel gives the unsharded file, byte for byte", () => {
  if (desk.run("command -v parallel").status !== 0) needDebianPackages(["parallel"]);
  desk.must(`export PARALLEL_HOME="$PWD"\n${recipe("parallel")}`);
  expect(desk.run("cmp from-parallel.npz cans.npz").status).toBe(0);
});

test("the job script gives the unsharded file, byte for byte", () => {
  desk.must("for task in {1..8}; do SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=2 bash cans.sbatch; done");
  desk.must(/--wrap "(.*)"/.exec(recipe("slurm"))![1]);
  expect(desk.run("cmp from-slurm.npz cans.npz").status).toBe(0);
});

test("NumPy and Python's readers find the same numbers in .npz, .jsonl and .csv", () => {
  desk.write("table.csv", TABLE);
  desk.write("compare.py", COMPARE);
  for (const format of ["npz", "jsonl", "csv"]) {
    expect(desk.run(`webipm solve can.mod --table table.csv --out t.${format}`).status).toBe(1);
  }
  expect(desk.run(`'${python}' compare.py`)).toMatchObject({ status: 0, stderr: "" });
});
