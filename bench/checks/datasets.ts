/** The recipes of docs/datasets.md give the unsharded file, and NumPy reads in it what the other formats hold. */
import assert from "node:assert/strict";
import { blocksOf, Desk } from "../../src/testing/cli.ts";
import { pythonWith } from "../python.ts";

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
try {
  if (desk.run("command -v parallel").status !== 0) {
    assert.equal(
      process.getuid?.(),
      0,
      "this check needs GNU parallel: install it, or run the check as root",
    );
    desk.must(
      "apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends parallel",
    );
  }
  desk.writeFilesOf("command-line.md");
  desk.writeFilesOf("datasets.md");
  desk.must(recipe());
  assert.equal(desk.must(`'${python}' read_cans.py`).trim(), "True");

  desk.must(`export PARALLEL_HOME="$PWD"\n${recipe("parallel")}cmp from-parallel.npz cans.npz`);
  desk.must("for task in {1..8}; do SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=2 bash cans.sbatch; done");
  desk.must(`${/--wrap "(.*)"/.exec(recipe("slurm"))![1]}\ncmp from-slurm.npz cans.npz`);
  console.log("GNU parallel and the job script give the unsharded file, byte for byte");

  desk.write("table.csv", TABLE);
  desk.write("compare.py", COMPARE);
  for (const format of ["npz", "jsonl", "csv"]) {
    assert.equal(desk.run(`webipm solve can.mod --table table.csv --out t.${format}`).status, 1);
  }
  desk.must(`'${python}' compare.py`);
  console.log("NumPy and Python's readers find the same numbers in .npz, .jsonl and .csv");
} finally {
  desk.remove();
}
