# The arm of the example arm-7.mod puts its hand on a random
# target, pointing straight down. A few are out of reach.

param target_x default Uniform(0.3, 0.6);
param target_y default Uniform(-0.4, 0.4);
param target_z default Uniform(0.1, 0.6);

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
function frame(j) = prod {i in 1..j} link(i);

minimize strain: norm(q[*] - relaxed[*])^2;

subject to reach:
  frame(7)[1..3,4] = [target_x, target_y, target_z];
subject to upright: frame(7)[1..2,3] = 0;
subject to square: frame(7)[2,1] = 0;
subject to down: frame(7)[3,3] <= 0;

data;
param:  a        d      twist  low      high :=
  1     0        0.333   0    -2.8973   2.8973
  2     0        0      -1    -1.7628   1.7628
  3     0        0.316   1    -2.8973   2.8973
  4     0.0825   0       1    -3.0718  -0.0698
  5    -0.0825   0.384  -1    -2.8973   2.8973
  6     0        0       1    -0.0175   3.7525
  7     0.088    0.107   1    -2.8973   2.8973 ;
