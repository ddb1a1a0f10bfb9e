# A car drives past two posts, and plans anew at every step.
# What does each solve gain from the one before?

# 0: nothing. 1: its plan. 2: its multipliers too.
param memory integer default 2, >= 0, <= 2;
param gusts default 1, >= 0, <= 10;   # centimetres a step

param N := 15;
param dt := 0.15;
set POSTS := 1..2;
param post_x {POSTS} := [2, 4.2];
param post_y {POSTS} := [-0.35, 0.6];
param radius := 0.7;

param now {1..3} default 0;           # x, y and heading
var x {0..N, j in 1..3} := now[j];
var speed {0..N-1} >= 0, <= 1.2;
var turn {0..N-1} >= -1.5, <= 1.5;
var breach {1..N} >= 0;    # of a post, at a high price

minimize cost: sum {k in 1..N} (x[k,2]^2 + 0.3 * turn[k-1]^2
  + 5 * (speed[k-1] * cos(x[k,3]) - 1.3)^2 + 50 * breach[k]);

subject to start: x[0,*] = now[*];
subject to motion {k in 0..N-1}: x[k+1,*] = x[k,*] + dt
  * [speed[k] * cos(x[k,3]), speed[k] * sin(x[k,3]), turn[k]];
subject to clear {k in 1..N, p in POSTS}:
  (x[k,1] - post_x[p])^2 + (x[k,2] - post_y[p])^2
    >= radius^2 - breach[k];

for {1..40} {
  solve;
  let now[*] := x[1,*]
    + gusts / 100 * [Normal(0, 1), Normal(0, 1), 0];
  shift x, speed, turn, breach, motion, clear;
  if memory = 0 then {
    let {k in 0..N} x[k,*] := now[*];
    let {k in 0..N-1} speed[k] := 0;
    let {k in 0..N-1} turn[k] := 0;
    let {k in 1..N} breach[k] := 0;
  }
  if memory = 2 then
    option ipopt_options 'warm_start_init_point=yes'
      ' mu_init=1e-6 warm_start_bound_push=1e-6'
      ' warm_start_slack_bound_push=1e-6'
      ' warm_start_mult_bound_push=1e-6';
}

#@ view step (dt)
#@ cylinder {p in POSTS} (post_x[p], post_y[p]) radius (radius)
#@ path {k in 0..N} (x[k,1..2])
#@ body {k in 0..N} (x[k,1..2]) time (k * dt)
#@   attitude (x[k,3]) shape "car" size (0.35)
