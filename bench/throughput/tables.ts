import { SCENARIOS } from "../../src/playground/benchmark/scenarios.ts";
import { figure, printNote, printTable, type Cell } from "./markdown.ts";
import { solvesPerSecond, sum } from "./measure.ts";
import { PEER_NAMES, type Peer } from "./peers.ts";
import { race, type Entry } from "./race.ts";
import { familyOf, type Family } from "./scenarios.ts";
import type { Settings } from "./settings.ts";

const TITLES: Readonly<Record<Family, string>> = { nav: "Navigation", track: "Tracking", swap: "Swap" };
const HEADING = [
  ...["Scenario", "Solver", "Solved", "Solves/s", "Per CPU second", "Over IPOPT", "Over Fatrop"],
  ...["Mean cost", "Mean iterations", "Set-up (s)", "Memory (MB)"],
];

function rowOf(scenario: string, entry: Entry, entries: readonly Entry[]): Cell[] {
  const { label, positions, measurement, setUp } = entry;
  const solved = measurement.outcomes.filter((outcome) => outcome.solved);
  const mean = (key: "objective" | "iterations"): number =>
    sum(solved.map((outcome) => outcome[key])) / solved.length;
  const over = (peer: Peer): string => {
    const other = entries.find(({ solver }) => solver === peer);
    if (!other) return "";
    const theirs = solvesPerSecond(other.on!(positions));
    if (theirs === 0) return `${PEER_NAMES[peer]} solved none`;
    return `${figure(solvesPerSecond(measurement) / theirs)}×`;
  };
  return [
    ...[scenario, label, `${solved.length} of ${measurement.outcomes.length}`],
    ...[solvesPerSecond(measurement), solvesPerSecond(measurement, "cpu"), over("ipopt"), over("fatrop")],
    ...[
      solved.length > 0 ? mean("objective").toFixed(2) : "–",
      mean("iterations"),
      setUp,
      measurement.bytes / 1e6,
    ],
  ];
}

function paperRow(scenario: string): Cell[] {
  const { ipopt, jaxipm } = SCENARIOS.find(({ name }) => name === scenario)!.paper;
  const speedUp = `${figure(jaxipm.rate / ipopt.rate)}×`;
  return [
    scenario,
    "the paper: jaxipm, L40S",
    "",
    jaxipm.rate,
    "",
    speedUp,
    "",
    jaxipm.cost.toFixed(2),
    "",
    "",
    "",
  ];
}

async function scenarioRows(scenario: string, settings: Settings): Promise<Cell[][]> {
  const entries = await race(scenario, settings);
  return [...entries.map((entry) => rowOf(scenario, entry, entries)), paperRow(scenario)];
}

/** The paper's three tables. */
export async function printPaperTables(settings: Settings): Promise<void> {
  for (const [family, title] of Object.entries(TITLES)) {
    const rows: Cell[][] = [];
    for (const scenario of settings.scenarios.filter((name) => familyOf(name) === family))
      rows.push(...(await scenarioRows(scenario, settings)));
    if (rows.length > 0) printTable(title, HEADING, rows);
  }
  printNote(`Tolerance ${settings.tol}; only solved instances count. Each ratio is of wall times on the same
    instances. The peers and our core take turns, and ours goes through its instances several times, so that all
    see the machine for about as long. Set-up is reading, compiling and building the solver, and is not in the rates. Memory is that of
    the slots for webipm, and the growth of the process for a peer (on Linux). The peers evaluate the model in CasADi's
    interpreter; the paper's row is from its own machine and instances.`);
}
