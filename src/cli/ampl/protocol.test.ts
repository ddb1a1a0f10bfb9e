import { existsSync, readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { compile, writeNl } from "../../index.ts";
import { Desk, ROOT } from "../../testing/cli.ts";
import { readRequest } from "./options.ts";

const desk = new Desk();
afterAll(() => desk.remove());

const { model } = compile({ model: "var x >= 1; var y; minimize f: x^2 + y^2; s.t. c: y >= 3;" });
desk.write("stub.nl", writeNl(model, []).nl);
desk.write("stub.col", "");

const rounded = (text) =>
  text.replace(/^((?:\d+ )?)(\d+\.\d{4,})$/gm, (_, index, value) => index + Number(Number(value).toFixed(4)));

test("answers in a .sol file whose lines stand where IPOPT's do", () => {
  expect(desk.must("webipm stub -AMPL print_level=0").trim()).toBe("");
  expect(
    rounded(desk.read("stub.sol"))
      .replaceAll("\n", "|")
      .replace(/webipm \S+/, ""),
  ).toBe(
    " | Optimal Solution Found||Options|3|1|1|0|1|1|2|2|6|1|3|objno 0 0|" +
      "suffix 4 0 13 0 0|ipopt_zU_out|suffix 4 1 13 0 0|ipopt_zL_out|0 2|",
  );
});

test("ends the file of -o with the variables for a caller that takes no suffixes", () => {
  desk.write("bare.nl", desk.read("stub.nl").replace(" 0 0 0 1", " 0 0 0 0"));
  desk.must("webipm -oanswer.txt bare.nl");
  expect(rounded(desk.read("answer.txt"))).toMatch(/\n6\n1\n3\n$/);
});

test("without -AMPL, prints the answer and writes a file only when asked", () => {
  desk.write("lone.nl", desk.read("stub.nl"));
  expect(desk.must("webipm lone print_level=0 wantsol=6")).toMatch(
    /Optimal Solution Found\n\nvariable +value\n_svar\[1\] +[01][^]*dual value\n_scon\[1\] +[56]/,
  );
  expect(existsSync(desk.path("lone.sol"))).toBe(false);
  expect(desk.must("webipm lone.nl print_level=0 wantsol=9; rm lone.sol").trim()).toBe("");
  expect(desk.must("webipm -s lone; rm lone.sol; webipm -=")).toMatch(/EXIT: Optimal[^]*max_iter/);
});

test("writes IPOPT's log to output_file, with the figures of IPOPT 3.14.19", () => {
  const { model } = compile({ model: readFileSync(`${ROOT}src/testing/solver/fixtures/hs071.mod`) });
  desk.write("hs071.nl", writeNl(model, []).nl);
  const printed = desk.must(
    "webipm hs071 -AMPL max_iter=6 output_file=log.txt print_level=3 file_print_level=5",
  );
  const log = desk.read("log.txt");
  expect(log).toMatch(/lower and upper bounds: +4\n[^]*\n +6 [^\n]*\n\nNumber of Iterations\.{4}: 6\n/);
  expect(printed).not.toContain("alpha_pr");
  expect(printed).toContain("\nEXIT: Maximum Number of Iterations Exceeded.\n");
  const figure = (label) => Number(log.split(label)[1].split(/\s+/)[1]);
  expect(figure("\nObjective")).toBeCloseTo(17.014271305, 8);
  expect(figure("Dual infeasibility") / 9.7804e-6).toBeCloseTo(1, 3);
  expect(figure("Constraint violation") / 1.7442e-5).toBeCloseTo(1, 3);
});

test.each([
  ["max_cpu_time", 401],
  ["max_wall_time", 402],
])("%s has the code %i", (name, code) => {
  desk.must(`webipm stub -AMPL ${name}=1e-9`);
  expect(desk.read("stub.sol")).toContain(`objno 0 ${code}`);
});

test.runIf(process.platform === "linux").each(["stub -AMPL", "solve stub.nl --json", "-v"])(
  "says that standard output is full: %s",
  (words) => {
    expect(desk.run(`webipm ${words} > /dev/full`)).toMatchObject({
      status: 1,
      stderr: "webipm: cannot write to standard output: no space left on device\n",
    });
  },
);

test("exits with 0 on a limit, and leaves no answer for a wrong option", () => {
  desk.write("few.opt", "# a comment\nmax_iter 1\nmax_iter 50\n");
  desk.must("webipm stub.nl -AMPL option_file_name=few.opt");
  expect(desk.read("stub.sol")).toMatch(/line 3, sets max_iter again[^]*objno 0 400/);
  expect(desk.run("ipopt_options=tol=0 webipm stub -AMPL").status).toBe(2);
  expect(existsSync(desk.path("stub.sol"))).toBe(false);
});

test("takes options in both of AMPL's forms, the arguments over the environment", () => {
  const request = readRequest(["tol=1e-4", "mu_init", "2", "output_file=a b.txt", "max_wall_time=3"], {
    ipopt_options: "tol 1e-2 max_iter = 7 backend='gpu'",
  });
  expect(request).toEqual({
    options: { tol: "1e-4", max_iter: "7", mu_init: "2", output_file: "a b.txt", max_wall_time: "3" },
    backend: "gpu",
    wants: 0,
    warnings: [],
  });
  expect(() => readRequest(["tol"], {})).toThrow("pairs such as");
});
