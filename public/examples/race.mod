# Drone racing. A quadrotor flies through five gates in the
# least time. Each instance has stronger motors, and another
# place on the starting line. SI units.

option instances 60;
param instance default 0;
param instances default 1;
param share := (instance + 0.5) / instances;

param max_thrust := 15 + 20 * share;    # for each kilogram
param max_rate default 6, >= 4, <= 10;  # of turning
param opening default 0.5, >= 0.1, <= 0.8;   # a radius
param pi := 4 * atan(1);

set GATES := 1..5;
param gate {GATES, 1..3};
param heading {GATES};                  # degrees
function ahead(g) = [cos(heading[g] * pi / 180),
                     sin(heading[g] * pi / 180), 0];
function place(g) =
  if g = 0 then [-6, -2.5 - 3 * share, 0.3] else gate[g,*];

# Each leg ends at a gate, and takes n steps.
param n := 8;
set K := 0..n * card(GATES);
set STEPS := K diff {0};
function leg(k) = ceil(k / n);
function guess(k) = place(floor(k / n)) + (k mod n) / n
  * (place(leg(k)) - place(floor(k / n)));

# The state is position, velocity and a quaternion. The
# controls are the thrust and the body's rates of turn.
var x {k in K, 1..10} := [guess(k), 0, 0, 0, 1, 0, 0, 0];
var thrust {STEPS} >= 2, <= max_thrust, := 10;
var turn {STEPS, 1..3} >= -max_rate, <= max_rate;
var dt {GATES} >= 0.02, <= 0.5, := 0.2;
var clock {k in K} = sum {i in 1..k} dt[leg(i)];

function flight(x, thrust, w) {
  let [s, a, b, c] := x[7..10];
  let up := [2 * (a*c + s*b), 2 * (b*c - s*a),
             s^2 - a^2 - b^2 + c^2];
  let v := x[4..6];
  return [v, thrust * up - [0, 0, 9.81] - 0.3 * v,
          -dot([a, b, c], w) / 2,
          (s * w + cross([a, b, c], w)) / 2];
}

# A little weight on turning settles the free yaw.
minimize time: clock[last(K)]
  + 0.001 * sum {k in STEPS} norm(turn[k,*])^2;

subject to start: x[0,*] = [place(0), 0, 0, 0, 1, 0, 0, 0];
subject to fly {k in STEPS}: x[k,*] =
  rk4(flight(x[k-1,*], thrust[k], turn[k,*]), dt[leg(k)]);
subject to airborne {k in STEPS}: x[k,3] >= 0.2;

function miss(g) = x[n*g,1..3] - gate[g,*];
subject to reach {g in GATES}: dot(miss(g), ahead(g)) = 0;
subject to inside {g in GATES}:
  norm(miss(g))^2 <= opening^2;
subject to onward {g in GATES}:
  dot(x[n*g,4..6], ahead(g)) >= 3;

# What to draw. The gates can be dragged by their posts.
function rim(g, a) = gate[g,*] + (opening + 0.35)
  * (sin(a) * cross(ahead(g), [0, 0, 1]) - [0, 0, cos(a)]);

#@ view from (-0.75, -1, 0.6) time (2.55)
#@ cylinder {g in GATES, i in 1..24} (rim(g, pi * i / 12))
#@   to (rim(g, pi * (i + 1) / 12))
#@   radius (0.07) color "orange"
#@ cylinder {g in GATES} (gate[g,1..2], 0) to (rim(g, 0))
#@   radius (0.07) drag (gate[g,1..2])
#@ path {k in K} (x[k,1..3])
#@ body {k in K} (x[k,1..3]) attitude (x[k,7..10])
#@   time (clock[k]) shape "quadrotor" size (0.75)

data;
param gate:   1     2    3  :=
         1   -1    -4    1.5
         2    5    -2    2
         3    4     3.5  1.5
         4   -1     1    2
         5   -6     3    2.5 ;
param heading := 1 0  2 60  3 170  4 180  5 195;
