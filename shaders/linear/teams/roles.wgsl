// Who works on what in a step. src/compiler/sparse/steps.ts forms the teams.

// The teams' triangles share this much workgroup memory, which leaves room for ten subgroups on a SIMD of an AMD chip.
// Only a matrix that is one panel may take more.
const TEAM_CELLS = 350u;

// For each step and lane: its panel; then its number in its team, the team's size and the end of the team's
// triangle in workgroup memory, in 10 bits each.
@table var<storage, read> roles: array<u32>;

fn panelAt(step: u32) -> u32 {
  return roles[2u * (step * LANES + lane)];
}

fn roleAt(step: u32) -> u32 {
  return roles[2u * (step * LANES + lane) + 1u];
}

fn memberOf(role: u32) -> u32 {
  return role & 1023u;
}

fn teamOf(role: u32) -> u32 {
  return (role >> 10u) & 1023u;
}

fn blockEndOf(role: u32) -> u32 {
  return role >> 20u;
}
