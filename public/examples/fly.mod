# Closed loop: quadrotors fly to a goal and back, round four
# pillars, in gusts. Each plans two seconds ahead, flies the
# first step of its plan, and plans again.

option instances 24;
option ipopt_options 'warm_start_init_point=yes'
  ' mu_init=1e-6 warm_start_bound_push=1e-6'
  ' warm_start_slack_bound_push=1e-6'
  ' warm_start_mult_bound_push=1e-6 max_iter=100';

param instance default 0;    # filled with 0, 1, ...
param instances default 1;   # filled with the batch's size

param wind default 1, >= -4, <= 4;     # m/s, along x
param gusts default 1, >= 0, <= 3;     # m/s
param margin default 0.25, >= 0, <= 0.5;   # round a pillar
param goal_x default 0;
param goal_y default 0;

param share :=
  if instances > 1 then instance / (instances - 1) else 0.4;
param angle := 2 * atan(1) * share;
param start_x default sqrt(32) * cos(angle);
param start_y default sqrt(32) * sin(angle);

param steps integer default 200, >= 1;    # of the flight
param horizon integer default 20, >= 3;   # stages of a plan
param dt default 0.1, > 0;                # seconds a stage
set K := 0..horizon - 1;
set STEPS := 0..horizon - 2;

set PILLARS;
param pillar_x {PILLARS};
param pillar_y {PILLARS};
param radius {PILLARS} > 0;

# The quadrotor, in SI units.
param mass default 1.2;
param gravity default 9.81;
param arm default 0.16;
param drag default 0.1;
param inertia {1..3} := [0.0123, 0.0123, 0.0224];
param kT default 1.076e-5;   # thrust / rotor speed^2
param kQ default 1.632e-7;   # torque / rotor speed^2
param hover := sqrt(mass * gravity / (4 * kT));

# The state is the position (z points down), the attitude
# quaternion, the velocity and the body rates.
function rates(state, rotors, m, air) {
  let [a, b, c, d] := state[4..7];
  let v := state[8..10];
  let w := state[11..13];
  let [p, q, r] := w;
  let [s1, s2, s3, s4] := rotors^2;
  let down := [2 * (a*c + b*d), 2 * (c*d - a*b),
    a^2 - b^2 - c^2 + d^2];
  let force := -kT * (s1 + s2 + s3 + s4) * down
    - drag * (v - air) * sqrt((v - air)^2 + 0.01);
  let torque := [arm * kT * (s1 - s2 - s3 + s4),
    arm * kT * (s1 + s2 - s3 - s4), kQ * (s2 - s1 - s3 + s4)];
  return [v,
    [-p*b - q*c - r*d, p*a - q*d + r*c,
      p*d + q*a - r*b, q*b - p*c + r*a] / 2,
    force / m + [0, 0, gravity],
    (torque - cross(w, inertia[*] * w)) / inertia[*]];
}

# What the script changes from step to step.
param initial {j in 1..13} default
  if j = 1 then start_x else if j = 2 then start_y
  else if j = 4 then 1 else 0;
param homeward default 0;
param target {1..3} := if homeward
  then [start_x, start_y, 0] else [goal_x, goal_y, 0];

# The plan. It knows nothing of the wind or the load.
var x {K, j in 1..13} := initial[j];
var u {STEPS, 1..4} >= 75, <= 925, := hover;  # rotor speeds
var breach {STEPS} >= 0;   # of the margin, at a high price

minimize cost:
  sum {k in K} (4 * sqrt(1 + norm(x[k,1..2] - target[1..2])^2)
    + 4 * x[k,3]^2 + 10 * norm(x[k,5..7])^2
    + 0.5 * norm(x[k,8..10])^2 + 0.2 * norm(x[k,11..13])^2)
  + sum {k in STEPS} (norm((u[k,*] - hover) / 50)^2
    + 300 * breach[k]);

subject to start: x[0,*] = initial[*];
subject to dynamics {k in STEPS}:
  x[k+1,*] = euler(rates(x[k,*], u[k,*], mass, 0), dt);
subject to clear {k in STEPS, p in PILLARS}:
  (x[k+1,1] - pillar_x[p])^2 + (x[k+1,2] - pillar_y[p])^2
    >= (radius[p] + margin)^2 - breach[k];

# The real quadrotor carries a load, and feels the air.
param load default Uniform(0, 0.1);   # kg
param gust {1..3} default 0;
param plan_x {k in K, j in 1..13} default initial[j];
param plan_u {STEPS, 1..4} default hover;

data;

param: PILLARS: pillar_x pillar_y radius :=
       1        1        1        0.5
       2        1        3        0.5
       3        3        1        0.5
       4        3        3        0.75;

model;

for {1..steps} {
  solve;
  if solve_result = "solved" then {
    let plan_x[*,*] := x[*,*];
    let plan_u[*,*] := u[*,*];
  } else {                 # fall back on the last plan
    let x[*,*] := plan_x[*,*];
    let u[*,*] := plan_u[*,*];
  }
  let {j in 1..3} gust[j] := 0.9 * gust[j] + Normal(0, 0.44);
  let initial[*] := rk4(rates(initial[*], u[0,*], mass + load,
    [wind, 0, 0] + gusts * gust[*]), dt, 2);
  if norm(initial[1..2] - target[1..2]) < 0.5 then
    let homeward := 1 - homeward;
  shift x, u, breach, dynamics, clear, plan_x, plan_u;
}

# What to draw. The pillars and the goal can be dragged.
#@ view up "-z" from (1, 0.62, -1.55) step (dt)
#@ cylinder {p in PILLARS} (pillar_x[p], pillar_y[p], 0)
#@   radius (radius[p]) height (0.7)
#@   drag (pillar_x[p], pillar_y[p])
#@ sphere (goal_x, goal_y, 0) radius (0.12) color "ink"
#@   drag (goal_x, goal_y)
#@ path {k in K} (x[k,1..3])
#@ body (initial[1..3]) attitude (initial[4..7])
#@   shape "quadrotor" size (0.32)
