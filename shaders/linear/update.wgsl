// Takes L D L^T of a panel's lower rows off the panels that those rows belong to.

// A tile is a 2 by 2 block of the update: its two rows in `factors`, its two in `scaledRows`, then the cells of
// its diagonal and of its other two corners. A corner that is not needed goes to the lane's spare cell.
const TILE_SIZE = 6u;
// A tall tile has the cells of one more block, whose rows in `scaledRows` come next. It loads less for each
// product, but leaves fewer tiles to share out, so only a slot with few lanes has any.
const TALL_TILE_SIZE = 10u;
const MANY_LANES = 16u;
@table var<storage, read> tiles: array<u32>;

// Adds two unsettled sums to the cells that the table names from `cells` on.
fn addToCorners(cells: u32, sums: real2) {
  factors[tiles[cells]] = fma(factors[tiles[cells]], 1.0, first(sums));
  factors[tiles[cells + 1u]] = fma(factors[tiles[cells + 1u]], 1.0, second(sums));
}

fn subtractTile(width: u32, tile: u32) {
  let rows = tiles[tile];
  let scaled = tiles[tile + 1u];
  var straight = real2(0.0);
  var crossed = real2(0.0);
  for (var k = 0u; k < 2u * width; k += 2u) {
    let multipliers = twoFrom(factors[rows + k]);
    let products = twoFrom(scaledRows[scaled + k]);
    straight = addProduct(-multipliers, products, straight);
    crossed = addProduct(-swapped(multipliers), products, crossed);
  }
  addToCorners(tile + 2u, straight);
  addToCorners(tile + 4u, crossed);
}

fn subtractTallTile(width: u32, tile: u32) {
  let rows = tiles[tile];
  let scaled = tiles[tile + 1u];
  var straight = real2(0.0);
  var crossed = real2(0.0);
  var nextStraight = real2(0.0);
  var nextCrossed = real2(0.0);
  for (var k = 0u; k < 2u * width; k += 2u) {
    let multipliers = twoFrom(factors[rows + k]);
    let products = twoFrom(scaledRows[scaled + k]);
    let nextProducts = twoFrom(scaledRows[scaled + 2u * width + k]);
    let exchanged = swapped(multipliers);
    straight = addProduct(-multipliers, products, straight);
    crossed = addProduct(-exchanged, products, crossed);
    nextStraight = addProduct(-multipliers, nextProducts, nextStraight);
    nextCrossed = addProduct(-exchanged, nextProducts, nextCrossed);
  }
  addToCorners(tile + 2u, straight);
  addToCorners(tile + 4u, crossed);
  addToCorners(tile + 6u, nextStraight);
  addToCorners(tile + 8u, nextCrossed);
}

fn updateLaterPanels(width: u32, panel: u32, member: u32, team: u32) {
  let middle = firstPlainTile(panel);
  if (LANES < MANY_LANES) {
    for (var tile = firstTile(panel) + TALL_TILE_SIZE * member; tile < middle; tile += TALL_TILE_SIZE * team) {
      subtractTallTile(width, tile);
    }
  }
  let end = firstTile(panel + 1u);
  for (var tile = middle + TILE_SIZE * member; tile < end; tile += TILE_SIZE * team) {
    subtractTile(width, tile);
  }
}
