/** Past each stated limit, the command line refuses with exit status 2, under caps on its memory and time. */
import { Desk } from "../../src/testing/cli.ts";
import { LIMIT_CASES } from "../limit-cases.ts";

/** Of all that the process allocates, in the JavaScript heap or outside it. */
const MEMORY_CAP_MB = 1024;
/** Processor time, which a busy machine does not stretch. */
const TIME_CAP_SECONDS = 20;

const desk = new Desk();
const wanted = LIMIT_CASES.filter(({ name }) => name.includes(process.argv[2] ?? ""));
for (const { name, files, words, refusal } of wanted) {
  for (const [file, text] of Object.entries(files())) desk.write(file, text);
  const caps = `ulimit -c 0 -d ${MEMORY_CAP_MB * 1024} -t ${TIME_CAP_SECONDS}; TIMEFORMAT="%U %S"`;
  const { status, stdout, stderr } = desk.run(`set +e; ${caps}; time webipm solve ${words} --json`);
  const seconds = stderr
    .trim()
    .split(/\s/)
    .slice(-2)
    .reduce((total, part) => total + Number(part), 0);
  const line = status === 2 ? JSON.parse(stdout) : {};
  const isRefused =
    line.status === "invalid-model" && line.message.includes(refusal) && stderr.includes(line.message);
  console.log(`${isRefused ? "refused" : "MISSED "} ${seconds.toFixed(1).padStart(5)} s  ${name}`);
  if (isRefused) continue;
  console.log(`  wanted "${refusal}", got exit status ${status}: ${stderr.slice(0, 400)}`);
  process.exitCode = 1;
}
desk.remove();
