# Tracking: a quadrotor follows a moving target among three
# moving obstacles. Each instance joins the target's loop at
# a random phase, from a random start.

option instances 1000;
option ipopt_options 'max_iter=500';

param pi := 4 * atan(1);
param speed default 1, >= 0, <= 5;   # radians a second
param phase default Uniform(0, 2 * pi);

param horizon integer default 30, >= 2;   # stages
param dt default 0.1, > 0;                # seconds a stage
set K := 0..horizon - 1;
set STEPS := 0..horizon - 2;

# The target's position 1-3 and velocity 8-10.
param s {k in K} := phase + speed * k * dt;
param target {k in K, j in 1..13} :=
  if j = 1 then 4 * cos(s[k])
  else if j = 2 then 4 * sin(s[k])
  else if j = 3 then 2 * cos(2 * s[k])
  else if j = 8 then -4 * speed * sin(s[k])
  else if j = 9 then 4 * speed * cos(s[k])
  else if j = 10 then -4 * speed * sin(2 * s[k]);

# Each obstacle swings about its centre, along x and y.
set OBSTACLES;
param centre {OBSTACLES, 1..2};
param swing {OBSTACLES, 1..2};
param frequency {OBSTACLES, 1..2};
param shift {OBSTACLES, 1..2};
param obstacle {k in K, o in OBSTACLES, j in 1..2} :=
  centre[o,j]
    + swing[o,j] * sin(frequency[o,j] * k * dt + shift[o,j]);

# The start is the target plus noise, moved out to 1.2 from
# an obstacle that is nearer. From the 1.1 of the paper, one
# can hit the quadrotor before it has tilted to get away.
param noisy {j in 1..3} := target[0,j] + Normal(0, 0.5);
param gap {o in OBSTACLES} :=
  sqrt(sum {j in 1..2} (noisy[j] - obstacle[0,o,j])^2);
param push {j in 1..2} := sum {o in OBSTACLES}
  (noisy[j] - obstacle[0,o,j]) * max(0, 1.2 / gap[o] - 1);
param start_x default noisy[1] + push[1];
param start_y default noisy[2] + push[2];
param start_z default noisy[3];

# The quadrotor, in SI units.
param mass default 1.2;
param gravity default 9.81;
param arm default 0.16;
param drag default 0.1;
param Ix default 0.0123;     # moments of inertia
param Iy default 0.0123;
param Iz default 0.0224;
param Ir default 2.7e-5;     # of one rotor
param kT default 1.076e-5;   # thrust / rotor speed^2
param kQ default 1.632e-7;   # torque / rotor speed^2
param hover := sqrt(mass * gravity / (4 * kT));

# The state: position 1-3 (z points down), attitude
# quaternion 4-7, velocity 8-10 and body rates 11-13.
set QUATERNION := 4..7;
param limit {j in 1..13} :=
  if j in QUATERNION then Infinity else 10;
param initial {j in 1..13} :=
  if j = 1 then start_x else if j = 2 then start_y
  else if j = 3 then start_z else if j = 4 then 1 else 0;

# The first guess is a straight line to (0, 0, -2).
var x {k in K, j in 1..13} >= -limit[j], <= limit[j],
  := if j > 3 then initial[j] else initial[j]
    + ((if j = 3 then -2) - initial[j]) * k / (horizon - 1);
var u {STEPS, 1..4} >= 75, <= 925, := hover;  # rotor speeds

minimize cost: sum {k in K, j in 1..13 diff QUATERNION}
  (x[k,j] - target[k,j])^2;

subject to start {j in 1..13}: x[0,j] - initial[j] = 0;

subject to attitude {k in K}:
  0.5 <= sum {j in QUATERNION} x[k,j]^2 <= 1.5;

subject to clear {k in K, o in OBSTACLES}:
  sum {j in 1..2} (x[k,j] - obstacle[k,o,j])^2 - 1 >= 0;

var thrust {k in STEPS} =
  kT * sum {r in 1..4} u[k,r]^2;
var spin {k in STEPS} =
  u[k,1] - u[k,2] + u[k,3] - u[k,4];

# The rate of change of each part of the state.
var rate {k in STEPS, j in 1..13} =
  if j <= 3 then x[k,j+7]
  else if j = 4 then -(x[k,11]*x[k,5]
    + x[k,12]*x[k,6] + x[k,13]*x[k,7]) / 2
  else if j = 5 then (x[k,11]*x[k,4]
    - x[k,12]*x[k,7] + x[k,13]*x[k,6]) / 2
  else if j = 6 then (x[k,11]*x[k,7]
    + x[k,12]*x[k,4] - x[k,13]*x[k,5]) / 2
  else if j = 7 then (x[k,12]*x[k,5]
    - x[k,11]*x[k,6] + x[k,13]*x[k,4]) / 2
  else if j = 8 then (-drag * x[k,8] * abs(x[k,8])
    - 2 * (x[k,4]*x[k,6] + x[k,5]*x[k,7])
      * thrust[k]) / mass
  else if j = 9 then (-drag * x[k,9] * abs(x[k,9])
    + 2 * (x[k,4]*x[k,5] - x[k,6]*x[k,7])
      * thrust[k]) / mass
  else if j = 10 then (-drag * x[k,10] * abs(x[k,10])
    - (x[k,4]^2 - x[k,5]^2 - x[k,6]^2 + x[k,7]^2)
      * thrust[k]) / mass + gravity
  else if j = 11 then ((Iy - Iz) * x[k,12] * x[k,13]
    - Ir * spin[k] * x[k,12] + arm * kT
    * (u[k,1]^2 - u[k,2]^2 - u[k,3]^2 + u[k,4]^2)) / Ix
  else if j = 12 then ((Iz - Ix) * x[k,11] * x[k,13]
    + Ir * spin[k] * x[k,11] + arm * kT
    * (u[k,1]^2 + u[k,2]^2 - u[k,3]^2 - u[k,4]^2)) / Iy
  else ((Ix - Iy) * x[k,11] * x[k,12] + kQ
    * (u[k,2]^2 - u[k,1]^2 - u[k,3]^2 + u[k,4]^2)) / Iz;

# Explicit Euler steps.
subject to dynamics {k in STEPS, j in 1..13}:
  x[k+1,j] - (x[k,j] + dt * rate[k,j]) = 0;

# What to draw. The obstacles can be dragged.
#@ view up "-z" from (1, -0.5, -1.5) time (1)
#@ cylinder {o in OBSTACLES, k in K}
#@   (obstacle[k,o,1], obstacle[k,o,2], 0) time (k * dt)
#@   radius (0.8) height (4) drag (centre[o,1], centre[o,2])
#@ path {k in K} (x[k,1], x[k,2], x[k,3])
#@ body {k in K} (x[k,1], x[k,2], x[k,3]) time (k * dt)
#@   attitude (x[k,4], x[k,5], x[k,6], x[k,7])
#@   shape "quadrotor" size (0.7)

# The target, and its loop.
#@ sphere {k in K} (target[k,1], target[k,2], target[k,3])
#@   time (k * dt) radius (0.16) color "orange"
#@ path {n in 0..100} (4 * cos(n * pi / 50),
#@   4 * sin(n * pi / 50), 2 * cos(n * pi / 25)) color "ink"

data;

set OBSTACLES := 1 2 3;

param:  centre swing frequency shift :=
  1 1    3     1     0.3       0
  1 2    3     0.5   0.5       0
  2 1   -3     0.5   0.4       1
  2 2    2     1     0.3       0.5
  3 1    0     0.8   0.5       0.5
  3 2   -3     0.8   0.4       1;
