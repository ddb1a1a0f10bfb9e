# Closed loop: carts balance their poles and hold a place on
# the rail. Drag the ball against a pole to push it. Each
# instance has a longer pole. SI units.

option instances 5;
option ipopt_options 'warm_start_init_point=yes'
  ' mu_init=1e-4 warm_start_bound_push=1e-6'
  ' warm_start_mult_bound_push=1e-6 max_iter=200';

param instance default 0;
param instances default 1;

param pole := 0.5 + 0.5 * (instance + 0.5) / instances;
param cart_mass := 1;
param tip_mass := 0.3;
param g := 9.81;
param max_force default 20, >= 10, <= 40;
param push default 0, >= -0.5, <= 0.5;   # on the tip
param goal default 0, >= -1, <= 1;
param spacing default 0.7;
param home :=
  goal + spacing * (instance - (instances - 1) / 2);
param hand_x default -0.35;
param hand_y default 1.3;
param hand_radius := 0.2;

param steps integer default 600, >= 1;
param dt := 0.05;
param N := 30;

# The state is the cart's place, the pole's angle from
# upright, and their rates. The shove acts on the tip, along
# the rail.
function rates(state, force, shove) {
  let [place, angle, speed, spin] := state;
  let [s, c] := [sin(angle), cos(angle)];
  let dv := (force + shove * s^2
    + tip_mass * s * (pole * spin^2 - g * c))
    / (cart_mass + tip_mass * s^2);
  return [speed, spin, dv,
    (g * s - dv * c + shove * c / tip_mass) / pole];
}
function tip(state) =
  [state[1] + pole * sin(state[2]), pole * cos(state[2])];

# The plan knows of no push.
param now {1..4} default [home - 1, 0.2, 0, 0];
var x {0..N, j in 1..4} := now[j];
var force {0..N-1} >= -max_force, <= max_force;

minimize cost: sum {k in 1..N}
  (2 * (x[k,1] - home)^2 + 20 * (1 - cos(x[k,2]))
  + 0.3 * x[k,3]^2 + 0.1 * x[k,4]^2 + 0.02 * force[k-1]^2);

subject to start: x[0,*] = now[*];
subject to motion {k in 0..N-1}: x[k+1,*] = x[k,*]
  + dt * rates((x[k,*] + x[k+1,*]) / 2, force[k], 0);

# The ball is soft, and pushes the tip away from its centre.
function touch(point) = 12 * (point[1] - hand_x)
  * exp(-norm(point - [hand_x, hand_y])^2 / hand_radius^2);

for {1..steps} {
  solve;
  let now[*] := rk4(rates(now[*], force[0],
    push + touch(tip(now[*])) + Normal(0, 0.1)), dt, 2);
  shift x, force, motion;
}

# What to draw. The ball can be dragged.
#@ view step (dt)
#@ line (-2.5, 0) to (2.5, 0) color "grey" width (2)
#@ sphere (home, -0.2) radius (0.03) color "grey"
#@ sphere (hand_x, hand_y) radius (hand_radius) color "orange"
#@   drag (hand_x, hand_y)
#@ path {k in 0..N} (tip(x[k,*]))
#@ box {k in 0..N} (x[k,1], 0) time (k * dt)
#@   size (0.36, 0.16, 0.02)
#@ cylinder {k in 0..N} (x[k,1], 0) to (tip(x[k,*]))
#@   time (k * dt) radius (0.015)
#@ sphere {k in 0..N} (tip(x[k,*]))
#@   time (k * dt) radius (0.07)
