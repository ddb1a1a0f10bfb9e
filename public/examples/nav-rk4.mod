# nav.mod with RK4 steps in place of Euler's. The equations
# of motion stand once, as a function.

option instances 80;
option ipopt_options 'max_iter=500';

param instance default 0;    # filled with 0, 1, ...
param instances default 1;   # filled with the batch's size

param arc default 90, >= 0, <= 360;   # degrees
param share :=
  if instances > 1 then instance / (instances - 1) else 0.5;
param angle := (45 + arc * (share - 0.5)) * atan(1) / 45;
param start_x default sqrt(32) * cos(angle);
param start_y default sqrt(32) * sin(angle);

param horizon integer default 30, >= 2;   # stages
param dt default 0.1, > 0;                # seconds a stage
set K := 0..horizon - 1;
set STEPS := 0..horizon - 2;

set PILLARS;
param pillar_x {PILLARS};
param pillar_y {PILLARS};
param radius {PILLARS} > 0;
param margin default 0.2, >= 0, <= 1;   # kept from a pillar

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
  else if j = 4 then 1 else 0;

# The first guess is a straight line to (0, 0, -2).
var x {k in K, j in 1..13} >= -limit[j], <= limit[j],
  := if j > 3 then initial[j] else initial[j]
    + ((if j = 3 then -2) - initial[j]) * k / (horizon - 1);
var u {STEPS, 1..4} >= 75, <= 925, := hover;  # rotor speeds

# Be at the origin, and at rest, as early as possible.
minimize cost:
  sum {k in K, j in 1..13 diff QUATERNION} x[k,j]^2;

subject to start {j in 1..13}: x[0,j] - initial[j] = 0;

# The pillars grow with time, as the future is less certain.
subject to clear {k in STEPS, p in PILLARS}:
  (x[k,1] - pillar_x[p])^2 + (x[k,2] - pillar_y[p])^2
    - (radius[p] + margin)^2 * (1 + 0.1 * k * dt) >= 0;

# The rate of change of the state.
function rate(x, u) {
  let [q0, q1, q2, q3] := x[4..7];
  let v := x[8..10];
  let w := x[11..13];
  let turning := [-q1, -q2, -q3;
                   q0, -q3,  q2;
                   q3,  q0, -q1;
                  -q2,  q1,  q0] * w / 2;
  let down := [2 * (q0*q2 + q1*q3), 2 * (q2*q3 - q0*q1),
               q0^2 - q1^2 - q2^2 + q3^2];
  let force := -drag * v * abs(v) - kT * dot(u, u) * down;
  let spin := dot([1, -1, 1, -1], u);
  let torque := Ir * spin * [-w[2], w[1], 0]
    + [arm * kT, arm * kT, kQ] * ([ 1, -1, -1,  1;
                                    1,  1, -1, -1;
                                   -1,  1, -1,  1] * u^2);
  let gyro := [Iy - Iz, Iz - Ix, Ix - Iy]
    * w[{2, 3, 1}] * w[{3, 1, 2}];
  return [v, turning, force / mass + [0, 0, gravity],
          (torque + gyro) / [Ix, Iy, Iz]];
}

# For another method, write euler or radau.
subject to dynamics {k in STEPS}:
  x[k+1,*] = rk4(rate(x[k,*], u[k,*]), dt);

# What to draw. The pillars can be dragged.
#@ view up "-z" from (1, 0.62, -1.55) time (0.6)
#@ cylinder {p in PILLARS} (pillar_x[p], pillar_y[p], 0)
#@   radius (radius[p]) height (0.7)
#@   drag (pillar_x[p], pillar_y[p])
#@ path {k in K} (x[k,1..3])
#@ point (0, 0, 0) color "ink"
#@ body {k in K} (x[k,1..3]) time (k * dt)
#@   attitude (x[k,4..7])
#@   shape "quadrotor" size (0.5)

data;

param: PILLARS: pillar_x pillar_y radius :=
       1        1        1        0.5
       2        1        3        0.5
       3        3        1        0.5
       4        3        3        0.75;
