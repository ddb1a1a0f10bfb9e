// How the factors are stored. src/compiler/sparse/factors.ts makes the tables.
//
// Columns of L with the same pattern form a panel. ../README.md has a picture of its cells.
//
// The work is a list of steps. With one lane a step is a panel, and alone/ works on it two reals at a time.
// With more, a step holds panels that share no row, and teams/ gives each a team of lanes.

// Only a matrix that is one panel has a wider one.
const MAX_WIDTH = 12u;

@slot var<storage, read_write> factors: array<real>;
// The entry of D's inverse that joins each pivot to the next in a 2 by 2 block. A panel's last has none.
@slot var<storage, read_write> inverseCouplings: array<real>;
// Pivoting reorders a panel's columns. This is the column that each of its pivots came from.
@slot var<storage, read_write> origins: array<u32>;

// Each unknown's place in the order of elimination, and whether the unknown at a place is a constraint.
@table var<storage, read> placeOf: array<u32>;
@table var<storage, read> placeIsRow: array<u32>;

// PANEL_SIZE numbers for each panel, in the order of the functions below.
const PANEL_SIZE = 8u;
@table var<storage, read> panelTable: array<u32>;
// The places that each panel's lower rows belong to. A row of padding repeats the place before it.
@table var<storage, read> panelRows: array<u32>;

fn firstPivot(panel: u32) -> u32 {
  return panelTable[PANEL_SIZE * panel];
}

fn firstCoupling(panel: u32) -> u32 {
  return firstPivot(panel) - panel;
}

fn widthOf(panel: u32) -> u32 {
  return panelTable[PANEL_SIZE * panel + 1u];
}

fn firstCell(panel: u32) -> u32 {
  return panelTable[PANEL_SIZE * panel + 2u];
}

fn firstRow(panel: u32) -> u32 {
  return panelTable[PANEL_SIZE * panel + 3u];
}

fn firstScaled(panel: u32) -> u32 {
  return panelTable[PANEL_SIZE * panel + 4u];
}

fn firstTile(panel: u32) -> u32 {
  return panelTable[PANEL_SIZE * panel + 5u];
}

// Its tall tiles come first.
fn firstPlainTile(panel: u32) -> u32 {
  return panelTable[PANEL_SIZE * panel + 6u];
}

// Without their padding.
fn rowCountOf(panel: u32) -> u32 {
  return panelTable[PANEL_SIZE * panel + 7u];
}

fn firstLowerCell(panel: u32, width: u32) -> u32 {
  return firstCell(panel) + triangleSize(width);
}

fn triangleSize(width: u32) -> u32 {
  return (width * (width + 1u)) >> 1u;
}

// A triangle is addressed from its end, and its rows and columns are counted from there too, starting at 1.
// The part that is still to be eliminated then has the same addresses whatever the panel's width.
fn cellAt(end: u32, column: u32, row: u32) -> u32 {
  return end - triangleSize(column - 1u) - row;
}

// The width of each step's widest panel.
@table var<storage, read> stepWidths: array<u32>;

// Triangles while they are factored.
var<workgroup> dense: array<real>;
var<workgroup> denseNumbers: array<u32>;
