# A rocket lands on the least fuel, and takes as long as it
# likes. Its engine can neither go out nor tilt far. Each
# instance comes in from another side. Metres, seconds,
# tonnes and kilonewtons.

option instances 96;
param instance default 0;
param instances default 1;

param bearing := 8 * atan(1) * instance / instances;
param speed default 20, >= 0, <= 30;    # sideways
param max_tilt default 0.5, >= 0.4, <= 0.8;
param gale default 1, >= 0, <= 2;       # times the wind
param pad {1..2} default 0;

param altitude {1..5};
param wind {1..5};                      # measured, along x

# The state is position, velocity and mass.
param out {1..2} := [cos(bearing), sin(bearing)];
param entry {1..7} :=
  [150 * out[*], 200, speed * [-out[2], out[1]], -25, 25];

param N := 20;
var duration >= 5, <= 40, := 15;
var dt = duration / N;
var x {k in 0..N, 1..7} :=
  entry[*] * [{1..6} 1 - k / N, 1];
var thrust {1..N, 1..3} := [0, 0, 300];

function descent(x, thrust) {
  let v := x[4..6];
  let gust := gale * spline(x[3], altitude[*], wind[*]);
  let air := [gust, 0, 0] - v;
  let drag := 0.03 * sqrt(1 + norm(air)^2) * air;
  return [v, (thrust + drag) / x[7] - [0, 0, 9.81],
          -norm(thrust) / 2800];
}

minimize fuel: 1000 * (x[0,7] - x[N,7]);    # kilograms

subject to start: x[0,*] = entry[*];
# Radau collocation, at two points in each step.
subject to fall {k in 1..N}: x[k,*] =
  radau(descent(x[k-1,*], thrust[k,*]), dt, 1, 2);
subject to land: x[N,1..6] = [pad[*], 0, 0, 0, 0];
subject to aloft {k in 1..N-1}: x[k,3] >= 0;

subject to throttle {k in 1..N}:
  150 <= norm(thrust[k,*]) <= 450;
# It must be ever more upright as it comes down.
subject to tilt {k in 1..N}: thrust[k,3] / norm(thrust[k,*])
  >= cos(max_tilt * min(1, (N + 0.5 - k) / 4));

# What to draw. The pad can be dragged.
function push(k) = thrust[min(k + 1, N),*];
function hull(k, up) =
  x[k,1..3] + up * push(k) / norm(push(k));

#@ view from (0.3, -1, 0.3) time (4.5)
#@ cylinder (pad[*], -1.5) radius (30) height (3)
#@   drag (pad[*])
#@ path {k in 0..N} (x[k,1..3]) width (0.6)
#@ cylinder {k in 0..N} (hull(k, 0)) to (hull(k, 28))
#@   radius (3) time (k * dt) color "ink"
#@ sphere {k in 0..N} (hull(k, 28))
#@   radius (3) time (k * dt) color "ink"
#@ cylinder {k in 0..N} (hull(k, 1))
#@   to (hull(k, if k < N then -norm(push(k)) / 20))
#@   radius (2) time (k * dt) color "orange"

data;
param: altitude wind :=
  1      0       2
  2     30       8
  3     80      14
  4    150       6
  5    250      10 ;
