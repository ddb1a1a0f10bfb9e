# The barrier: a way past an obstacle. With mu_init=1e-9 the
# first step lands on the top wall, and the iterates scrape
# along it for long before they reach the optimum.

option ipopt_options 'mu_init=5 max_iter=200';

var x >= 0, <= 4, := 0.55;
var y >= 0, <= 3, := 1.95;

minimize cost: 2 * (x - 5)^2 + 4 * (y - 1)^2;

subject to obstacle: (x - 2)^2 + y^2 >= 2;
