// The buffers behind the shaders' arrays, and how the lanes of a slot meet. This file is plain WGSL.
// Either subgroup.wgsl or tree.wgsl goes with it. The runtime adds `const LANES`, a power of two, and WORKGROUP_CELLS.

alias cell = vec2<u32>;

@group(0) @binding(0) var<uniform> header: Header;
@group(0) @binding(1) var<storage, read> tables: array<u32>;
@group(0) @binding(2) var<storage, read> constants: array<cell>;
@group(0) @binding(3) var<storage, read_write> slots: array<cell>;
@group(0) @binding(4) var<storage, read_write> queue: array<cell>;
@group(0) @binding(5) var<storage, read_write> counters: array<atomic<u32>>;

var<private> slot: u32;
var<private> lane: u32;
var<private> slotStart: u32;

var<workgroup> nearby: array<cell, WORKGROUP_CELLS>;
var<workgroup> vote: u32;

fn enterSlot(group: u32, index: u32) {
  guard = header.zero;
  slot = group;
  lane = index;
  slotStart = group * header.slotCells;
}

// SwiftShader moves no load out of a loop, but it does reuse an earlier one. So a slot with as few lanes as it
// has there reads the header's fields, and the lengths that indices are clamped to, before all else.
fn readAhead(fields: u32) {
  if (LANES <= 4u) {
    guard &= fields | arrayLength(&tables) | arrayLength(&constants) | arrayLength(&slots);
  }
}

fn loadTwo(address: u32) -> real2 {
  return real2(bitcast<real>(slots[address]), bitcast<real>(slots[address + 1u]));
}

fn storeTwo(address: u32, values: real2) {
  slots[address] = bitcast<cell>(values.xy);
  slots[address + 1u] = bitcast<cell>(values.zw);
}

fn loadTwoNearby(address: u32) -> real2 {
  return real2(bitcast<real>(nearby[address]), bitcast<real>(nearby[address + 1u]));
}

fn storeTwoNearby(address: u32, values: real2) {
  nearby[address] = bitcast<cell>(values.xy);
  nearby[address + 1u] = bitcast<cell>(values.zw);
}

fn sync() {
  storageBarrier();
}

fn syncWorkgroup() {
  workgroupBarrier();
}

// Lane 0's answer, as a value on which all lanes may branch around barriers.
fn agree(answer: bool) -> bool {
  if (lane == 0u) {
    vote = u32(answer);
  }
  storageBarrier();
  return workgroupUniformLoad(&vote) != 0u;
}

fn nextPhaseIs(phase: u32) -> bool {
  if (lane == 0u) {
    vote = slots[slotStart].x;
  }
  storageBarrier();
  return workgroupUniformLoad(&vote) == phase;
}

fn drawTicket(counter: u32) -> u32 {
  return atomicAdd(&counters[counter], 1u);
}

fn readCounter(counter: u32) -> u32 {
  return atomicLoad(&counters[counter]);
}
