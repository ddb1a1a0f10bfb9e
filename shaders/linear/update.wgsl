// Takes L D L^T of a panel's lower rows off the panels that those rows belong to.

// A tile is a 2 by 2 block of the update: its two rows in `factors`, its two in `scaledRows`, then the cells of
// its diagonal and of its other two corners. A corner that is not needed goes to the lane's spare cell.
const TILE_SIZE = 6u;
// A tall tile has the cells of one more block, whose rows in `scaledRows` come next. It loads less for each
// product, but leaves fewer tiles to share out, so only a slot with few lanes has any.
const TALL_TILE_SIZE = 10u;
const MANY_LANES = 16u;
@table var<storage, read> tiles: array<u32>;

// What the sums for two corners start from. In pairs of f32 it is the corners themselves, which saves an addition.
// One lane adds to them last, which rounds less.
fn startOfCorners(cells: u32) -> real2 {
  if (LANES == 1u) {
    return real2(0.0);
  } else {
    return real2(factors[tiles[cells]], factors[tiles[cells + 1u]]);
  }
}

fn keepCorners(cells: u32, values: real2) {
  if (LANES == 1u) {
    factors[tiles[cells]] += first(values);
    factors[tiles[cells + 1u]] += second(values);
  } else {
    factors[tiles[cells]] = first(values);
    factors[tiles[cells + 1u]] = second(values);
  }
}

fn subtractTile(width: u32, tile: u32) {
  let rows = tiles[tile];
  let scaled = tiles[tile + 1u];
  var straight = startOfCorners(tile + 2u);
  var crossed = startOfCorners(tile + 4u);
  for (var k = 0u; k < 2u * width; k += 2u) {
    let multipliers = twoFrom(factors[rows + k]);
    let products = twoFrom(scaledRows[scaled + k]);
    straight = addProduct(-multipliers, products, straight);
    crossed = addProduct(-swapped(multipliers), products, crossed);
  }
  keepCorners(tile + 2u, settled(straight));
  keepCorners(tile + 4u, settled(crossed));
}

fn subtractTallTile(width: u32, tile: u32) {
  let rows = tiles[tile];
  let scaled = tiles[tile + 1u];
  var straight = startOfCorners(tile + 2u);
  var crossed = startOfCorners(tile + 4u);
  var nextStraight = startOfCorners(tile + 6u);
  var nextCrossed = startOfCorners(tile + 8u);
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
  keepCorners(tile + 2u, settled(straight));
  keepCorners(tile + 4u, settled(crossed));
  keepCorners(tile + 6u, settled(nextStraight));
  keepCorners(tile + 8u, settled(nextCrossed));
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
