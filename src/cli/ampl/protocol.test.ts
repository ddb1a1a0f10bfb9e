import { existsSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { compile, writeNl } from "../../index.ts";
import { Desk } from "../../testing/cli.ts";
import { readRequest } from "./options.ts";

const desk = new Desk();
afterAll(() => desk.remove());

const { model } = compile({ model: "var x >= 1; var y; minimize f: x^2 + y^2; s.t. c: y >= 3;" });
desk.write("stub.nl", writeNl(model, []).nl);
desk.write("stub.col", "");

test("answers in a .sol file, with the dual, the point, the code and the bound's multiplier", () => {
  expect(desk.must("webipm stub -AMPL print_level=0")).toBe("");
  const rounded = desk
    .read("stub.sol")
    .replace(/^((?:\d+ )?)(\d+\.\d{4,})$/gm, (_, index, value) => index + Number(Number(value).toFixed(4)));
  expect(rounded.split("\n").slice(1).join("|")).toBe(
    "|Options|3|1|1|0|1|1|2|2|6|1|3|objno 0 0|suffix 4 1 13 0 0|ipopt_zL_out|0 2|",
  );
});

test("exits with 0 on a limit, and leaves no answer for a wrong option", () => {
  desk.write("few.opt", "# a comment\nmax_iter 1\n");
  desk.must("webipm stub.nl -AMPL option_file_name=few.opt");
  expect(desk.read("stub.sol")).toContain("objno 0 400");
  expect(desk.run("ipopt_options=tol=0 webipm stub -AMPL").status).toBe(2);
  expect(existsSync(desk.path("stub.sol"))).toBe(false);
});

test("takes options in both of AMPL's forms, the arguments over the environment", () => {
  const request = readRequest(["tol=1e-4", "mu_init", "2", "output_file=a b.txt", "max_wall_time=3"], {
    ipopt_options: "tol 1e-2 max_iter = 7 backend='gpu'",
  });
  expect(request).toEqual({
    options: { tol: "1e-4", max_iter: "7", mu_init: "2", output_file: "a b.txt" },
    backend: "gpu",
    isQuiet: false,
    seconds: 3,
  });
  expect(() => readRequest(["tol"], {})).toThrow("pairs such as");
});
