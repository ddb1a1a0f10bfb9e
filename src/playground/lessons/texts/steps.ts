// Lessons 1 to 4: what happens in most solves.
import { WAECHTER_BIEGLER, type Case, type Lesson } from "../lesson.ts";

const WITH_BARRIER: Omit<Case, "file" | "caption"> = {
  frame: [
    [-0.4, 4.6],
    [-0.4, 3.35],
  ],
  subject: "boundary",
  modes: ["iterations", "iterations"],
  showsBarrier: true,
  showsErrors: true,
};

export const BARRIER: Lesson = {
  name: "barrier",
  title: "The barrier",
  question: "How does a Newton method respect a bound?",
  marks: ["lg(mu)", "alpha_pr < 1"],
  text: String.raw`
    Newton's method knows nothing of inequalities. So IPOPT turns each one into a gap $g_i$ that must stay
    positive, and adds a wall that rises as the gap closes:

    $$\varphi_\mu(x) = f(x) - \mu \sum_i \ln g_i(x)$$

    Each $\mu$ has its own minimiser. As $\mu$ falls to zero these trace the *central path*, from the middle of
    the region to the solution. IPOPT takes a step or two towards that path, lowers $\mu$, and repeats. Step
    through the solve and watch the contours of $\varphi_\mu$ slide into the corner.

    A Newton step $d$ can still jump the wall. The *fraction-to-the-boundary* rule takes the longest share
    $\alpha \le 1$ of it that leaves a little of every gap:

    $$g_i + \alpha\, d_{g_i} \ge (1 - \tau)\, g_i, \quad \tau \ge 0.99$$

    Only variables' bounds hold at every iterate. Any other inequality has a slack variable for its gap, and
    may be broken on the way.`,
  source: `${WAECHTER_BIEGLER}, section 2.1 and equation (15).`,
  exercise: String.raw`
    Switch the barrier off, so that $\mu$ starts at $10^{-9}$. On the polygon that is harmless, even quicker.
    Now try it with the obstacle: the first step lands on a wall, and the iterates scrape to and fro along it.
    They reach the same optimum, but much later.`,
  advice: `
    A long run of tiny {{alpha_pr}} with {{ls}} at 1 means that the iterates are pressed against a bound. Start
    further inside, or raise {{mu_init}}. Lower it only for a start near the solution.`,
  figure: [
    { ...WITH_BARRIER, label: "Polygon", file: "barrier.mod", caption: "Minimise $-5x - 4y$ on a polygon." },
    {
      ...WITH_BARRIER,
      label: "Obstacle",
      file: "barrier-obstacle.mod",
      caption: "Get near $(5, 1)$, in a box with an obstacle.",
    },
  ],
};

export const INERTIA_CORRECTION: Lesson = {
  name: "inertia-correction",
  title: "Inertia correction",
  question: "What keeps Newton's method away from a maximum?",
  marks: ["lg(rg)"],
  text: String.raw`
    A Newton step heads for the nearest point where the slope vanishes. That may as well be a maximum or a
    saddle. The step comes from one linear system, with the Lagrangian's Hessian $W$ and the constraints'
    Jacobian $J$:

    $$\begin{bmatrix} W + \delta I & J^\top \\ J & 0 \end{bmatrix}
      \begin{bmatrix} d \\ d_\lambda \end{bmatrix} = -\begin{bmatrix} \nabla L \\ c \end{bmatrix}$$

    The step aims at a minimum only if the problem curves upwards along the constraints. The matrix then has
    exactly one negative eigenvalue for each constraint. That count, its *inertia*, comes free with the
    factorisation: it is the number of negative pivots.

    IPOPT first tries $\delta = 0$. While the count is wrong it raises $\delta$ and factorises again: from
    $10^{-4}$ the first time, later from a third of the last value. A large $\delta$ makes a short, cautious
    step. The column {{lg(rg)}} shows its logarithm.`,
  source: `${WAECHTER_BIEGLER}, section 3.1. The bounds' terms are left out here.`,
  exercise: `
    Switch the correction off. The solver climbs to a maximum and calls it optimal, as the test for stopping
    looks only at slopes. The map now has four answers in place of two.`,
  advice: `
    A few early corrections are normal. If {{lg(rg)}} is still there in the last rows, the answer may be a
    saddle, or not unique: look for a variable that nothing pins down, and try another start.`,
  figure: [
    {
      file: "inertia-correction.mod",
      caption: "Minimise $xy + x/2$ on an ellipse.",
      frame: [
        [-2.4, 2.4],
        [-1.8, 1.8],
      ],
      subject: "inertia-correction",
      modes: ["branches", "outcome"],
    },
  ],
};

export const BACKTRACKING: Lesson = {
  name: "backtracking",
  title: "Backtracking and the filter",
  question: "When is a step good enough?",
  marks: ["f", "h", "ls > 1"],
  text: String.raw`
    The Newton step trusts a model that holds only nearby. So IPOPT tests it, and halves it until it passes.
    The column {{ls}} counts the trials.

    There are two goals: a low barrier objective $\varphi$, and a low violation $\theta = \|c(x)\|_1$. IPOPT
    does not weigh them. A trial has to improve just one, by a small margin:

    $$\theta^+ \le (1 - \gamma_\theta)\,\theta \quad\text{or}\quad \varphi^+ \le \varphi - \gamma_\varphi\,\theta$$

    That alone could go in circles, trading one for the other. So the *filter* remembers earlier pairs
    $(\theta, \varphi)$, and forbids any trial that is worse in both than one of them. It is the grey region
    in the small plot, and is emptied when $\mu$ changes.

    The letter {{h}} marks a step that added a corner to the filter. An {{f}} step lowered $\varphi$ as much as
    Armijo's rule asks, and adds none. Close to feasibility, a step that promises descent must be of that kind.`,
  source: `${WAECHTER_BIEGLER}, section 2.3, equations (18) to (22).`,
  exercise: `
    Step on to the iteration whose first trial falls in the grey region. Then switch backtracking off: from most starts the
    full steps fly off to infinity.`,
  advice: `
    Some backtracking is healthy. An {{ls}} above 10, row after row, points to a kink such as {{abs}}, to poor
    scaling, or to trials outside a function's domain, which a bound can prevent.`,
  figure: [
    {
      file: "backtracking.mod",
      caption: "Find the point of a parabola that is nearest to $(1, -1)$.",
      frame: [
        [-4.4, 4.4],
        [-4.3, 2.3],
      ],
      subject: "backtracking",
      modes: ["branches", "outcome"],
    },
  ],
};

export const SECOND_ORDER_CORRECTION: Lesson = {
  name: "second-order-correction",
  title: "Second order correction",
  question: "Why would a good step look bad?",
  marks: ["F", "H"],
  text: String.raw`
    The Newton step follows the constraint's tangent, but the constraint curves away. The step can land much
    closer to the solution and still raise both the violation and the objective. The line search then rejects
    it, and fast convergence is lost. This is the *Maratos effect*.

    So when the first trial is rejected and the violation has not fallen, IPOPT does not shorten the step at
    once. It measures the constraint at the rejected point, and adds a correction that cancels it:

    $$J(x)\, d^{\text{soc}} + c(x + \alpha d) = 0$$

    The matrix is the same as before, so this costs one more solve and no factorisation. IPOPT makes up to four
    corrections, as long as each lowers the violation. If none is accepted, it backtracks along the original
    step.

    A capital {{F}} or {{H}} in the log marks a corrected step.`,
  source: `${WAECHTER_BIEGLER}, section 2.4.`,
  exercise: `
    Press *Close-up* to see the step leave the ellipse and bend back. Then switch the correction off: the
    solver has to inch along in shortened steps. With {{weight}} at 0 the objective no longer punishes the
    tangent, and no correction is needed.`,
  advice: `
    Nothing is wrong: capitals mean that the remedy worked. They are common with strongly curved equalities,
    such as unit quaternions. {{max_soc}} sets how many corrections are tried.`,
  figure: [
    {
      file: "second-order-correction.mod",
      caption: String.raw`Minimise $\text{weight} \cdot c - x$ on the ellipse $c = x^2 + 2y^2 - 1 = 0$.`,
      frame: [
        [-1.2, 1.4],
        [-0.975, 0.975],
      ],
      subject: "second-order-correction",
      modes: ["branches", "iterations"],
    },
  ],
};
