// Takes L D L^T of a panel's lower rows off the panels that those rows belong to.

// A tile is a 2 by 2 block of the update: its two rows in `factors`, its two in `scaledRows`, then the cells of
// its diagonal and of its other two corners. A corner that is not needed goes to the lane's spare cell.
const TILE_SIZE = 6u;
// A tall tile has the cells of one more block, whose rows in `scaledRows` come next. It loads less for each
// product, but leaves fewer tiles to share out, so only a slot with few lanes has any.
const TALL_TILE_SIZE = 10u;
const MANY_LANES = 16u;
@table var<storage, read> tiles: array<u32>;

fn subtractBlock(cells: u32, straight: real2, crossed: real2) {
  factors[tiles[cells]] -= first(straight);
  factors[tiles[cells + 1u]] -= second(straight);
  factors[tiles[cells + 2u]] -= first(crossed);
  factors[tiles[cells + 3u]] -= second(crossed);
}

fn subtractTile(width: u32, tile: u32) {
  let rows = tiles[tile];
  let scaled = tiles[tile + 1u];
  var straight = real2(0.0);
  var crossed = real2(0.0);
  for (var k = 0u; k < 2u * width; k += 2u) {
    let multipliers = twoFrom(factors[rows + k]);
    let products = twoFrom(scaledRows[scaled + k]);
    straight = fma(multipliers, products, straight);
    crossed = fma(swapped(multipliers), products, crossed);
  }
  subtractBlock(tile + 2u, straight, crossed);
}

fn subtractTallTile(width: u32, tile: u32) {
  let rows = tiles[tile];
  let scaled = tiles[tile + 1u];
  // The sums start from the first column's products, which saves adding them to zero.
  let leading = twoFrom(factors[rows]);
  var straight = leading * twoFrom(scaledRows[scaled]);
  var crossed = swapped(leading) * twoFrom(scaledRows[scaled]);
  var nextStraight = leading * twoFrom(scaledRows[scaled + 2u * width]);
  var nextCrossed = swapped(leading) * twoFrom(scaledRows[scaled + 2u * width]);
  for (var k = 2u; k < 2u * width; k += 2u) {
    let multipliers = twoFrom(factors[rows + k]);
    let products = twoFrom(scaledRows[scaled + k]);
    let nextProducts = twoFrom(scaledRows[scaled + 2u * width + k]);
    let exchanged = swapped(multipliers);
    straight = fma(multipliers, products, straight);
    crossed = fma(exchanged, products, crossed);
    nextStraight = fma(multipliers, nextProducts, nextStraight);
    nextCrossed = fma(exchanged, nextProducts, nextCrossed);
  }
  subtractBlock(tile + 2u, straight, crossed);
  subtractBlock(tile + 6u, nextStraight, nextCrossed);
}

fn updateLaterPanels(width: u32, panel: u32, role: u32) {
  let middle = firstPlainTile(panel);
  if (LANES < MANY_LANES) {
    for (var tile = firstTile(panel) + TALL_TILE_SIZE * memberOf(role); tile < middle; tile += TALL_TILE_SIZE * teamOf(role)) {
      subtractTallTile(width, tile);
    }
  }
  let end = firstTile(panel + 1u);
  for (var tile = middle + TILE_SIZE * memberOf(role); tile < end; tile += TILE_SIZE * teamOf(role)) {
    subtractTile(width, tile);
  }
}
