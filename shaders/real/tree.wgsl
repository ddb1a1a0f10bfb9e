// Reductions on any device, through workgroup memory. This file is plain WGSL.

var<workgroup> shares: array<real, LANES>;

// The shares are folded in a fixed order, so the result's bits depend on the data and the
// lane count alone.
fn sumOverLanes(share: real) -> real {
  shares[lane] = share;
  for (var width = LANES / 2u; width > 0u; width /= 2u) {
    workgroupBarrier();
    if (lane < width) {
      shares[lane] = realAdd(shares[lane], shares[lane + width]);
    }
  }
  storageBarrier();
  return workgroupUniformLoad(&shares[0]);
}

fn maxOverLanes(share: real) -> real {
  shares[lane] = share;
  for (var width = LANES / 2u; width > 0u; width /= 2u) {
    workgroupBarrier();
    if (lane < width) {
      shares[lane] = realMax(shares[lane], shares[lane + width]);
    }
  }
  storageBarrier();
  return workgroupUniformLoad(&shares[0]);
}
