// The reductions of tree.wgsl, with the same bits, where a slot's lanes are one subgroup. This file is plain WGSL.

fn sumOverLanes(share: real) -> real {
  var total = share;
  for (var width = LANES / 2u; width > 0u; width /= 2u) {
    total = realAdd(total, subgroupShuffleXor(total, width));
  }
  storageBarrier();
  return subgroupBroadcastFirst(total);
}

fn maxOverLanes(share: real) -> real {
  var largest = share;
  for (var width = LANES / 2u; width > 0u; width /= 2u) {
    largest = realMax(largest, subgroupShuffleXor(largest, width));
  }
  storageBarrier();
  return subgroupBroadcastFirst(largest);
}
