// One row of IPOPT's table. Versions 3.11 to 3.14 print it alike.
import type { TableRow } from "../../model/trace.ts";

/** C libraries differ on exponents and on what is no number, and a locale may make the point a comma. */
const NO_NUMBER = String.raw`[-+]?(?:nan(?:\(\w{1,4}\))?|inf|1[.,]#[\w$]{1,8}(?:[-+]\d{2,3})?)`;
export const NUMBER = String.raw`[-+]?\d[.,]\d{1,20}e[-+]\d{2,3}|${NO_NUMBER}`;
const LOGARITHM = String.raw`-?\d{1,3}[.,]\d|${NO_NUMBER}`;

/** Not anchored, as loggers and mail put their own text in front. */
const ROW = new RegExp(
  [
    String.raw`(?<![\d.])(\d{1,9})(r ?| )(${NUMBER})`,
    ...[NUMBER, NUMBER, LOGARITHM, NUMBER, `${LOGARITHM}|-`, NUMBER].map((cell) => `(${cell})`),
    String.raw`(${NUMBER})([a-z?] ?| )(\d{1,3})(?![\d.])(.*)`,
  ].join(" "),
  "i",
);

/** The tags of `print_info_string`, which follow each other without a blank. */
const TAG =
  /Tmax|MaxS|LARGESIGMA|qf_tol|(?:sigma|xi|nu)= ?[\d.]+e[-+]\d+|F[+-]?|[ND](?:hj|h|j)|NW|W[rSepbs]?|P[nspi]|Mc|IC|RO|dx|[aAClLemMqRsSwyz!]/g;

export function numberOf(cell: string): number {
  if (/inf|#J/i.test(cell)) return cell.startsWith("-") ? -Infinity : Infinity;
  return Number(cell.replace(",", "."));
}

export function tagsOf(info: string): string[] {
  return info.match(TAG) ?? [];
}

/** The row in a line of single blanks, and its text. Its branches are left for its neighbours to tell. */
export function readRow(line: string): { row: TableRow; text: string } | undefined {
  const cells = ROW.exec(line);
  if (!cells) return undefined;
  const [objective, primal, dual, mu, stepNorm, regularization, alphaDual, alphaPrimal] = cells
    .slice(3, 11)
    .map(numberOf);
  const rest = cells[13].trim();
  const info = rest.replace(TAG, "").trim() === "" ? rest : "";
  const row = {
    iteration: Number(cells[1]),
    restoration: cells[2] !== " ",
    objective,
    primalInfeasibility: primal,
    dualInfeasibility: dual,
    mu: 10 ** mu,
    stepNorm,
    regularization: cells[8] === "-" ? 0 : 10 ** regularization,
    alphaDual,
    alphaPrimal,
    step: cells[11].trim(),
    trials: Number(cells[12]),
    info,
    branches: [],
  };
  return { row, text: info ? cells[0] : cells[0].slice(0, cells[0].length - cells[13].length) };
}
