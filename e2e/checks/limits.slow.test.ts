/** Past each stated limit, the command line refuses with exit status 2, under caps on its memory and time. */
import { afterAll, expect, test } from "vitest";
import { Desk } from "../../src/testing/cli.ts";
import { LIMIT_CASES } from "./limit-cases.ts";

/** Of all that the process allocates, in the JavaScript heap or outside it. */
const MEMORY_CAP_MB = 1024;
/** Processor time, which a busy machine does not stretch. */
const TIME_CAP_SECONDS = 20;

const desk = new Desk();
afterAll(() => desk.remove());

test.each(LIMIT_CASES)("$name", ({ files, command = "solve", words, refusal }) => {
  for (const [file, text] of Object.entries(files())) desk.write(file, text);
  const caps = `ulimit -c 0 -d ${MEMORY_CAP_MB * 1024} -t ${TIME_CAP_SECONDS}`;
  const { status, stdout, stderr } = desk.run(`${caps}; webipm ${command} ${words} --json`);
  expect(status, stderr.slice(0, 400)).toBe(2);
  const line = JSON.parse(stdout);
  expect(line).toMatchObject({ status: "invalid-model", message: expect.stringContaining(refusal) });
  expect(stderr).toContain(line.message);
});
