// Lessons 5 to 9: what IPOPT does when it is stuck.
import { NOCEDAL_WAECHTER_WALTZ, WAECHTER_BIEGLER, type Case, type Lesson } from "../lesson.ts";

export const WATCHDOG: Lesson = {
  name: "watchdog",
  title: "The watchdog",
  question: "What if every step is cut short?",
  marks: ["w"],
  text: String.raw`
    Sometimes the line search is too careful. Here each full step leaves the ellipse and looks terrible, even
    after a correction, so the solver creeps. Yet a few full steps in a row would get there.

    After ten shortened steps in a row, the *watchdog* gambles. It saves the iterate $x_s$ and takes up to three
    full steps on trust, each marked {{w}}. Every trial is now compared with the saved iterate, by the
    [usual tests](#lesson=backtracking):

    $$\theta^+ \le (1 - \gamma_\theta)\,\theta(x_s) \;\;\text{or}\;\; \varphi^+ \le \varphi(x_s) - \gamma_\varphi\,\theta(x_s)$$

    As soon as one passes, the gamble has paid off. If the fourth fails too, the solver returns to $x_s$ and
    backtracks as if nothing had happened, three iterations poorer.

    This solve shows both: the first gamble is lost, and the second is won.`,
  source: `${WAECHTER_BIEGLER}, section 3.2.`,
  exercise: `
    From the first {{w}}, step on three times to see the jump back. Switch the watchdog off to see how
    long the creeping would last.`,
  advice: `
    Do not be alarmed when the objective leaps in a {{w}} row: the old iterate is safe. Many such rows mean a
    narrow curved valley, often from a large penalty weight. Lower the weight, or rescale. A smaller
    {{watchdog_shortened_iter_trigger}} makes it gamble sooner.`,
  figure: [
    {
      file: "watchdog.mod",
      caption: String.raw`Minimise $\text{weight} \cdot c + y$ on the ellipse $c = x^2/2 + y^2 - 1 = 0$.`,
      frame: [
        [-3.2, 3.2],
        [-3.55, 1.25],
      ],
      subject: "watchdog",
      modes: ["branches", "iterations"],
    },
  ],
};

export const TINY_STEP: Lesson = {
  name: "tiny-step",
  title: "The tiny step",
  question: "What happens when the digits run out?",
  marks: ["T", "ls = 0"],
  text: String.raw`
    Floating-point numbers are a grid, and the exact minimum lies between its points. This objective is
    multiplied by $10^{12}$, with IPOPT's scaling off. Even at the best point of the grid, its gradient is far
    above the tolerance of $10^{-8}$.

    The Newton step has by then shrunk to the size of rounding, and comparing two values of $\varphi$ would
    only compare noise. IPOPT calls a step *tiny* when the constraints nearly hold and

    $$\max_i \frac{|d_i|}{1 + |x_i|} \le 10\,\varepsilon$$

    where $\varepsilon$ is the precision of the arithmetic. A tiny step is taken without a line search, so
    {{ls}} is 0.

    Two in a row, marked {{T}}, mean that this barrier problem is solved as well as it can be, and $\mu$ is
    forced down. Once $\mu$ can fall no further, the solve ends: "Search Direction is becoming Too Small".`,
  source: `${WAECHTER_BIEGLER}, section 3.9.`,
  exercise: `
    Switch the rule off. The answer is the same, but the solver repeats itself until its iterations run out.
    Then slide {{power}} down to 4, and the same problem ends optimal.`,
  advice: `
    The point is often as good as the arithmetic allows: check {{inf_pr}} and the objective. Then choose units
    that bring the variables and derivatives near 1, leave the scaling on, or loosen {{tol}}.`,
  figure: [
    {
      file: "tiny-step.mod",
      caption: String.raw`Minimise two wells, multiplied by $10^{\text{power}}$.`,
      frame: [
        [-2.2, 2.2],
        [-1.65, 1.65],
      ],
      subject: "tiny-step",
      modes: ["iterations", "iterations"],
      showsErrors: true,
    },
  ],
};

export const SOFT_RESTORATION: Lesson = {
  name: "soft-restoration",
  title: "Soft restoration",
  question: "The line search has failed. Is the step really useless?",
  marks: ["s", "S"],
  text: String.raw`
    Backtracking does not go on for ever. Below a smallest step size it gives up, and the next resort,
    [restoration](#lesson=restoration), is costly. So IPOPT first asks a different judge.

    The filter sees only the objective and the violation. But the Newton step also moves the multipliers, and
    is made to reduce the error of *all* the optimality conditions, each averaged over its entries:

    $$E = \|\nabla L\|_1 + \|c\|_1 + \|g \circ z - \mu\|_1$$

    Here $g$ are the gaps to the bounds and $z$ their multipliers. IPOPT tries the longest step that the bounds
    allow, and keeps it if

    $$E^+ \le 0.9999\, E$$

    Such a step is marked {{s}}. Up to ten more may follow. A capital {{S}} is one that the filter accepts
    again, and normal service resumes. If the error does not fall, restoration begins after all.`,
  source: `${WAECHTER_BIEGLER}, the end of section 3.3.`,
  exercise: `
    On the map, soft restoration forms a band between the starts that need no help and those that need
    restoration. Switch it off, and this start needs restoration too.`,
  advice: `
    A few {{s}} rows are harmless. They hint at a constraint whose gradient nearly vanishes, like this signal
    far from its source. Start nearer, or write it in a form that keeps its slope: here, take the logarithm.`,
  figure: [
    {
      file: "soft-restoration.mod",
      caption: String.raw`Minimise a valley where a signal $e^{-x^2 - y^2}$ is at least 0.5, outside a disc.`,
      frame: [
        [-1.2, 3.6],
        [-0.4, 3.2],
      ],
      subject: "soft-restoration",
      modes: ["branches", "branches"],
    },
  ],
};

const TWO_MASTS: Case = {
  file: "restoration.mod",
  caption: "Get near $(1, 2)$ in reach of a signal. The right mast is too weak.",
  frame: [
    [-4.4, 4.4],
    [-3.3, 3.3],
  ],
  subject: "restoration",
  modes: ["outcome", "outcome"],
};

export const RESTORATION: Lesson = {
  name: "restoration",
  title: "Restoration",
  question: "What does “locally infeasible” mean?",
  marks: ["r", "R"],
  text: String.raw`
    When no step is acceptable, IPOPT sets the objective aside and solves another problem with the same
    algorithm: break the constraints as little as possible, near the present point $x_R$.

    $$\begin{gathered}
      \min\; \rho \textstyle\sum (p + n) + \frac{\zeta}{2} \|D (x - x_R)\|^2 \\
      c(x) = p - n, \quad p, n \ge 0
    \end{gathered}$$

    An {{R}} marks the entry, and an {{r}} each iteration inside. Restoration hands back its first iterate that
    has a tenth less violation and passes the filter. Only with as many equalities as variables, as in *Nested*,
    does it go on until they hold.

    It may instead converge with violation left. No small move helps there, and IPOPT reports *local
    infeasibility*. That is a verdict on this place, not on the problem: under the weak mast every direction is
    worse, as the red contours show.

    Restoration's own line search can fail too. *Nested restoration* then keeps $x$, and resets $p$ and $n$ by a
    formula to fit it.`,
  source: `${WAECHTER_BIEGLER}, section 3.3.`,
  exercise: `
    Go through the three cases. The first two are the same problem: click about in the map to see how much the
    verdict depends on the start.`,
  advice: `
    Try other starts before you believe "infeasible". If all fail, look at which constraints stay broken: a
    sign, a unit or a bound is often wrong. If some conflict by nature, give them slack variables with a price.`,
  figure: [
    { ...TWO_MASTS, label: "Recovers" },
    { ...TWO_MASTS, label: "Locally infeasible", start: [0.8, 2.1] },
    {
      label: "Nested",
      file: "nested-restoration.mod",
      caption: "Find a point where two curves cross.",
      frame: [
        [-4.4, 4.4],
        [-3.3, 3.3],
      ],
      subject: "nested-restoration",
      modes: ["branches", "outcome"],
    },
  ],
};

export const BARRIER_SWITCH: Lesson = {
  name: "barrier-switch",
  title: "The adaptive barrier",
  question: "Must μ only ever fall?",
  marks: ["lg(mu) rises"],
  text: String.raw`
    By default IPOPT is *monotone*: it holds $\mu$ until that [barrier problem](#lesson=barrier) is nearly
    solved, then lowers it. With {{mu_strategy=adaptive}} it chooses $\mu$ afresh in every iteration, from the
    $m$ gaps $g$ and their multipliers $z$:

    $$\mu = \sigma\, \frac{g^\top z}{m}$$

    The step is linear in $\sigma$, so two solves give it for every $\sigma$. IPOPT picks the one whose step
    promises the smallest error. So $\mu$ may plunge, or rise.

    That is often faster, but nothing guarantees that it converges. So a second filter keeps the objective and
    violation of past iterates. When an iterate fails to improve on them, IPOPT *switches* to monotone, with
    $\mu$ at 0.8 of the mean above. It switches back at the first iterate that makes progress.

    Here $\mu$ plunges, then jumps a millionfold in two iterations. That throws iteration 3 back to the middle of
    the box, and the switch catches it.`,
  source: `${NOCEDAL_WAECHTER_WALTZ}.`,
  exercise: String.raw`
    Follow the dashed line of $\mu$ in the small plot. Then switch the safeguard off: the solve wanders for
    much longer, to a worse minimum.`,
  advice: `
    Neither strategy always wins, so try both on a sample of your instances. With {{print_info_string=yes}},
    IPOPT ends each monotone row with an {{F}}. If most rows have it, adaptive is gaining you little.`,
  figure: [
    {
      file: "barrier-switch.mod",
      caption: "Minimise $xy$ in a box with a disc cut out.",
      frame: [
        [-4.4, 4.4],
        [-3.3, 3.3],
      ],
      subject: "barrier-switch",
      modes: ["branches", "iterations"],
      showsErrors: true,
    },
  ],
};
