import { CODES } from "../../generated/layout.ts";
import { packLists } from "../lists.ts";
import { afterTriangle, triangleSize, type Team } from "./teams.ts";

type FactorTable =
  | "placeOf"
  | "placeIsRow"
  | "panelTable"
  | "panelRows"
  | "stepWidths"
  | "roles"
  | "entryCells"
  | "tiles"
  | "untouchedRows";

/** Where the factors lie and who works on them, in the tables that shaders/linear/ describes. */
export interface FactorPlan {
  readonly steps: number;
  readonly panels: number;
  /** The lanes' spare cells are among them. */
  readonly factorCells: number;
  readonly scaledCells: number;
  readonly sweptCells: number;
  readonly workgroupCells: number;
  readonly tables: Readonly<Record<FactorTable, Uint32Array>>;
}

/** A panel in the final numbering. `rows` are its lower rows, and `paddedRows` counts their padding too. */
interface StoredPanel {
  readonly firstPivot: number;
  readonly width: number;
  readonly rows: Uint32Array;
  readonly paddedRows: number;
  readonly firstCell: number;
  readonly firstScaled: number;
  readonly firstLane: number;
  readonly team: Team;
}

export function layOutFactors(
  steps: readonly (readonly Team[])[],
  variables: number,
  entryEnds: Uint32Array,
  lanes: number,
): FactorPlan {
  const order = steps.flat().flatMap(({ panel }) => panel.pivots);
  const size = order.length;
  const placeOf = new Uint32Array(size);
  order.forEach((node, place) => (placeOf[node] = place));

  let [cells, scaledCells] = [0, 0];
  const panels = steps.flatMap((step) => {
    let [firstScaled, firstLane] = [0, 0];
    return step.map((team): StoredPanel => {
      const { pivots } = team.panel;
      const rows = Uint32Array.from(team.panel.rows, (node) => placeOf[node]).sort();
      const [width, paddedRows] = [pivots.length, rows.length + (rows.length % 2)];
      const stored = {
        firstPivot: placeOf[pivots[0]],
        width,
        rows,
        paddedRows,
        firstCell: cells,
        firstScaled,
        firstLane,
        team,
      };
      cells += triangleSize(width) + width * paddedRows;
      // A team has the identity's rows there too.
      firstScaled += width * (paddedRows + (lanes > 1 ? width + (width % 2) : 0));
      firstLane += team.lanes;
      scaledCells = Math.max(scaledCells, firstScaled);
      return stored;
    });
  });
  const owners = panels.flatMap((panel) => new Array<StoredPanel>(panel.width).fill(panel));
  const cellOf = (row: number, column: number): number => cellIn(owners[column], row, column);

  const entries = entryEnds.length / 2;
  const entryCells = Uint32Array.from({ length: entries + size }, (_, entry) => {
    if (entry >= entries) return cellOf(placeOf[entry - entries], placeOf[entry - entries]);
    const [a, b] = [placeOf[entryEnds[2 * entry]], placeOf[entryEnds[2 * entry + 1]]];
    return cellOf(Math.max(a, b), Math.min(a, b));
  });

  const [rowStart, panelRows] = packLists(
    panels.map(({ rows, paddedRows }) =>
      Array.from({ length: paddedRows }, (_, i) => rows[Math.min(i, rows.length - 1)]),
    ),
  );
  const [tileStart, tiles] = packLists(
    panels.flatMap((panel) => tilesOf(panel, cellOf, cells, lanes < CODES.MANY_LANES)),
  );
  const records = panels.map(({ firstPivot, width, firstCell, firstScaled, rows }, i) => [
    ...[firstPivot, width, firstCell],
    ...[rowStart[i], firstScaled, tileStart[2 * i], tileStart[2 * i + 1], rows.length],
  ]);
  const workgroupCells = panels.reduce(
    (most, { team, width }) => Math.max(most, team.blockEnd + afterTriangle(width)),
    0,
  );
  return {
    steps: steps.length,
    panels: panels.length,
    // The factors are cleared eight cells at a time.
    factorCells: Math.ceil((cells + lanes) / 8) * 8,
    scaledCells,
    sweptCells: lanes > 1 ? workgroupCells >> 1 : 0,
    workgroupCells,
    tables: {
      ...{ placeOf, panelRows, entryCells, tiles },
      placeIsRow: Uint32Array.from(order, (node) => Number(node >= variables)),
      panelTable: packLists([
        ...records,
        [size, 0, cells, panelRows.length, 0, tiles.length, tiles.length, 0],
      ])[1],
      stepWidths: Uint32Array.from(steps, (step) =>
        Math.max(...step.map(({ panel }) => panel.pivots.length)),
      ),
      untouchedRows: countUntouchedRows(lanes === 1 ? panels : [], size - variables, variables),
      roles: packLists(lanes === 1 ? [] : panels.map(({ team }, index) => rolesOf(team, index)))[1],
    },
  };
}

function countUntouchedRows(panels: readonly StoredPanel[], rows: number, variables: number): Uint32Array {
  const touched = new Set<number>();
  return Uint32Array.from(panels, ({ team: { panel } }) => {
    for (const node of [...panel.pivots, ...panel.rows]) if (node >= variables) touched.add(node);
    return rows - touched.size;
  });
}

function rolesOf({ lanes, blockEnd }: Team, panel: number): number[] {
  return Array.from({ length: lanes }, (_, member) => [
    panel,
    member | (lanes << 10) | (blockEnd << 20),
  ]).flat();
}

function cellIn({ firstPivot, width, rows, firstCell }: StoredPanel, row: number, column: number): number {
  const k = column - firstPivot;
  const lower = firstCell + triangleSize(width);
  if (row < firstPivot + width) return lower - triangleSize(width - k) + row - column;
  const i = indexInSorted(rows, row);
  return lower + width * (i - (i % 2)) + 2 * k + (i % 2);
}

/** Covers the lower triangle of a panel's update. Returns the tall tiles and the plain ones. */
function tilesOf(
  { rows, width, firstCell, firstScaled, firstLane, team }: StoredPanel,
  cellOf: (row: number, column: number) => number,
  firstSpare: number,
  mayBeTall: boolean,
): Uint32Array[] {
  const [tall, plain]: number[][] = [[], []];
  let spare = 0;
  const cell = (i: number, j: number): number =>
    i < j || i >= rows.length ? spare : cellOf(rows[i], rows[j]);
  for (let j = 0; j < rows.length; j += 2) {
    for (let i = j; i < rows.length;) {
      const isTall = mayBeTall && i + 2 < rows.length;
      const [tiles, size] = isTall ? [tall, CODES.TALL_TILE_SIZE] : [plain, CODES.TILE_SIZE];
      spare = firstSpare + firstLane + ((tiles.length / size) % team.lanes);
      tiles.push(firstCell + triangleSize(width) + width * j, firstScaled + width * i);
      for (const end = i + (isTall ? 4 : 2); i < end; i += 2)
        tiles.push(cell(i, j), cell(i + 1, j + 1), cell(i, j + 1), cell(i + 1, j));
    }
  }
  return [Uint32Array.from(tall), Uint32Array.from(plain)];
}

function indexInSorted(values: Uint32Array, wanted: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
