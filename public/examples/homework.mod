# A homework. Its notes and goals are below.

param ship_x = 3.3;
param ship_y = 0.3;

# The starts lie on a spiral round the anchor.
option instances 200;
param instance default 0;
param instances default 1;
param away = 1.9 * sqrt((instance + 1) / instances);
param start_x = away * cos(2.4 * instance);
param start_y = away * sin(2.4 * instance);

var x := start_x;
var y := start_y;

minimize gap: (x - ship_x)^2 + (y - ship_y)^2;
subject to tether: x^2 + y^2 <= 2^2;

# Your constraints go here.

#> # Homework: two ways round
#>
#> A drone on a tether hovers as near to a ship
#> as it can, but ends up in a forbidden zone.
#>
#> 1. Add the constraint
#>    $(x - 2)^2 + y^2 \ge 0.9^2$, and press Run.
#> 2. Some starts now end on the worse side:
#>    see the **Map**, under *Outcome*. Add a
#>    bound that leaves only the better one.

#@ goal "The tether holds"
#@   (x^2 + y^2 <= 4.001)
#@ goal "The drone keeps out of the zone"
#@   ((x - 2)^2 + y^2 >= 0.809)
#@ goal "Every start ends at the best place allowed"
#@   ((x - 2)^2 + y^2 >= 0.809, gap <= 2.6)

#@ line (start_x, start_y) to (x, y)
#@ path {a in 0..64}
#@   (2 * cos(a * 0.0982), 2 * sin(a * 0.0982))
#@   color "ink"
#@ path {a in 0..64}
#@   (2 + 0.9 * cos(a * 0.0982), 0.9 * sin(a * 0.0982))
#@   color "red"
#@ sphere (ship_x, ship_y) radius (0.1) color "ink"
