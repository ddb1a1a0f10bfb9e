# An arm with seven joints holds a camera to a ball. Each
# instance finds the most relaxed pose for one point of view.
# The sizes and limits are a Franka Panda's, in SI units.

option instances 200;
param instance default 0;
param instances default 1;

param ball {1..3} default [0.44, 0, 0.18];
param distance default 0.2, >= 0.16, <= 0.24;

# The points of view wind over a dome, by the golden angle.
param rise := 1 - 0.25 * (instance + 0.5) / instances;
param bearing := 2.39996 * instance;
param side {1..3} :=
  [sqrt(1 - rise^2) * [cos(bearing), sin(bearing)], rise];

# Denavit and Hartenberg's parameters, in Craig's form.
set JOINTS := 1..7;
param a {JOINTS};
param d {JOINTS};
param twist {JOINTS};   # quarter turns
param low {JOINTS};
param high {JOINTS};
param relaxed {j in JOINTS} := (low[j] + high[j]) / 2;

var q {j in JOINTS} >= low[j], <= high[j], := relaxed[j];

function link(j) {
  let [c, s] := [cos(q[j]), sin(q[j])];
  let [ct, st] := [1 - abs(twist[j]), twist[j]];
  return [     c,     -s,   0,       a[j];
          s * ct, c * ct, -st, -d[j] * st;
          s * st, c * st,  ct,  d[j] * ct;
               0,      0,   0,          1];
}

# Forward kinematics: a joint's three axes, and its place.
function frame(j) = (prod {i in 1..j} link(i))[1..3,*];
function joint(j) =
  if j = 0 then [0, 0, 0] else frame(j)[*,4];

minimize strain: norm(q[*] - relaxed[*])^2;

subject to reach: joint(7) = ball[*] + distance * side[*];
subject to aim: side[*] * frame(7)[*,1..2] = 0;
subject to face: dot(side[*], frame(7)[*,3]) <= 0;

# What to draw. The ball can be dragged.
function bend(j) = joint(j) - d[j] * frame(j)[*,3];
function girth(j) = 0.042 - 0.003 * j;
function hub(j, s) = joint(j) + s * frame(j)[*,3];

#@ view from (0.35, -1, 0.35)
#@ path {j in 1..7} (joint(j)) width (0.4)
#@ point (joint(7))
#@ cylinder {j in {1, 3, 5, 7}} (bend(j)) to (joint(j))
#@   radius (girth(j))
#@ cylinder {j in {4, 5, 7}} (joint(j - 1)) to (bend(j))
#@   radius (girth(j))
#@ sphere {j in {5, 7}} (bend(j)) radius (girth(j - 1))
#@ sphere (joint(3)) radius (girth(3))
#@ cylinder {j in {2, 4, 6}} (hub(j, -0.045))
#@   to (hub(j, 0.045)) radius (1.3 * girth(j)) color "ink"
#@ cylinder (0, 0, 0.03) radius (0.09) height (0.06)
#@ sphere (ball[*]) radius (0.06) color "orange"
#@   drag (ball[*])

data;
param:  a        d      twist  low      high :=
  1     0        0.333   0    -2.8973   2.8973
  2     0        0      -1    -1.7628   1.7628
  3     0        0.316   1    -2.8973   2.8973
  4     0.0825   0       1    -3.0718  -0.0698
  5    -0.0825   0.384  -1    -2.8973   2.8973
  6     0        0       1    -0.0175   3.7525
  7     0.088    0.107   1    -2.8973   2.8973 ;
