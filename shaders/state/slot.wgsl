// A slot: one instance's whole state. Only lane 0 writes the structs. src/runtime/memory/slot-layout.ts gives
// each array's length, and sharing.ts beside it says which arrays share their cells.
//
// The problem on the device is IPOPT's, scaled (Waechter and Biegler 2006, section 3.4):
//     min f(x)   subject to   body(x) - s - rightSide = 0   and bounds on x and s,
// where only the first `sizes.slacks` rows, the inequalities, have a slack s. Restoration adds n - p to
// each row. The vector `x` holds all these primals in turn: x, s, n, p.

struct Sizes {
  zero: u32,
  slotCells: u32,
  slots: u32,
  queueCapacity: u32,
  inputCells: u32,
  outputCells: u32,
  variables: u32,
  scaledVariables: u32,  // all of them under the user's scaling, else 0
  slacks: u32,
  rows: u32,
  primals: u32,          // variables + slacks
  unknowns: u32,         // variables + rows: the order of the KKT matrix
  bounds: u32,           // on variables and slacks; those of n and p follow
  coefficients: u32,
  weightsAt: u32,        // in `operands`
  hessianEntries: u32,   // below the diagonal
  entryCount: u32,       // those, then the Jacobian's
  factorCells: u32,
  steps: u32,
  copies: u32,
  backSolveCount: u32,   // 0, unless the instances are solutions to be differentiated
}
var<uniform> sizes: Sizes;

struct Settings {
  solveLevelBatching: bool,
  watched: bool,
  traced: bool,
  muMinIsSet: bool,
  muMaxIsSet: bool,
  refinementIsSet: bool,
  barrierGrowthLimit: real,  // 10^obj_max_inc
}
@constant var<storage, read> options: Options;
@constant var<storage, read> settings: Settings;

struct State {
  next: u32,
  stage: u32,
  chores: u32,
  status: u32,
  iteration: u32,
  isRestoring: bool,
  hasRestored: bool,
  recovery: u32,
  reportsAcceptable: bool,   // the result is the last acceptable point, not the iterate
  isFeasibleSquare: bool,    // restoration ended at a feasible point of a square system
  freeVariables: u32,
  equalities: u32,
  freePrimals: u32,
  presentBounds: u32,
  objectiveScale: real,
  startedAt: real,
  isLate: bool,              // a time limit has run out
}
@slot var<storage, read_write> state: State;

// The parts of the violation theta and the barrier objective phi at a point; none depends on mu.
struct Point {
  objective: real,
  theta: real,
  logs: real,                // the sum of log(gap) over the bounds of x and s
  oneSidedGaps: real,        // the sum of the gaps that kappa_d damps
  originalTheta: real,       // without n and p
  originalInfeasibility: real,
  elastic: real,             // the sum of n and p
  elasticLogs: real,
  proximity: real,           // |D_R (x - x_R)|^2
}
@slot var<storage, read_write> current: Point;
@slot var<storage, read_write> trial: Point;

// The parts of the optimality error at the iterate (equation 5).
struct Errors {
  dual: real,
  dualSum: real,
  dualSquares: real,
  primal: real,
  primalSquares: real,
  violation: real,           // of the constraints' own bounds, whatever the slacks are
  complementarityMin: real,
  complementarityMax: real,
  complementarityMean: real,
  complementarityMisfit: real,  // the sum of |gap z - mu|, at the mu of soft restoration
  dualScale: real,           // s_d
  complementarityScale: real,   // s_c
  unscaledDual: real,
  unscaledViolation: real,
  largestVariable: real,
  hessianIsFinite: bool,
  isAcceptable: bool,
}
@slot var<storage, read_write> errors: Errors;

// What is known of the step (dx, dy).
struct Step {
  alphaMax: real,
  alphaDual: real,
  norm: real,
}
@slot var<storage, read_write> direction: Step;
@slot var<storage, read_write> spareDirection: Step;

// The state that SAVE_ITERATE keeps beside the vectors.
@slot var<storage, read_write> savedPoint: Point;
@slot var<storage, read_write> savedErrors: Errors;
@slot var<storage, read_write> savedDirection: Step;

struct Barrier {
  mu: real,
  tau: real,
  isFree: bool,              // the adaptive strategy chooses mu anew in each iteration
  hasStarted: bool,
  minimum: real,
  maximum: real,
  proximityWeight: real,     // zeta = sqrt(mu), in restoration
  // Both as they were when the iterate was accepted. As in IPOPT, the Newton system keeps that weight.
  iterateMu: real,
  iterateProximityWeight: real,
}

struct Perturbation {
  deltaX: real,
  deltaC: real,
  lastDeltaX: real,
  deltaCValue: real,         // what deltaC is when it is needed
  hessian: u32,              // UNDECIDED, REGULAR or DEGENERATE
  jacobian: u32,
  degenerateIterations: u32,
  keepsDeltaC: bool,
  clearsMultipliers: bool,   // when the next point is accepted
  isTesting: bool,
  testsDeltaX: bool,
  testsDeltaC: bool,
}

// What trial points are compared with: the iterate, or the one at which the watchdog started.
struct Reference {
  theta: real,
  phi: real,
  slope: real,               // of phi along the step
  alphaSwitch: real,         // the switching condition (19) holds for larger steps
  alphaMin: real,
}

struct Watchdog {
  isActive: bool,
  shortenedSteps: u32,
  trustedSteps: u32,
  mu: real,
}

// One run of the algorithm. Restoration is a run of its own, while the original one waits in `outer`.
struct Run {
  tol: real,
  iterations: u32,
  scaledIteration: u32,      // the one whose Newton system `equilibration` is for, or 0
  barrier: Barrier,
  perturbation: Perturbation,
  reference: Reference,
  watchdog: Watchdog,
  thetaMin: real,
  thetaMax: real,            // 0 until the first line search
  filterRejectedLast: bool,
  filterRejections: u32,
  lastStepWasTiny: bool,
  isStalled: bool,           // two tiny steps in a row
  isSoft: bool,
  softSteps: u32,
  acceptableIterations: u32,
  hasAcceptablePoint: bool,
  lastObjective: real,
  infeasibility: real,       // when restoration began
}
@slot var<storage, read_write> run: Run;
@slot var<storage, read_write> outer: Run;

struct LinearSystem {
  kind: u32,
  // These three are all that linear/ knows of the algorithm.
  omitsHessian: bool,
  hasDependentRows: bool,
  isCautious: bool,          // refinement has failed at this iterate, so small pivots are replaced
  seemedSingular: bool,
  failed: bool,
  negativePivots: u32,
  backSolve: u32,
  raises: u32,               // of deltaX, at this iterate
}
@slot var<storage, read_write> system: LinearSystem;

struct LineSearch {
  kind: u32,
  verdict: u32,
  alpha: real,               // of the primals, the constraint multipliers and the bound multipliers
  alphaY: real,
  alphaZ: real,
  cutbacks: u32,
  mayCorrect: bool,
  corrections: u32,
  correctedTheta: real,      // of the trial that the present correction improves on
  correctedAlpha: real,
  clipsMultipliers: bool,
  // The last trial, for the trace.
  trials: u32,
  triedKind: u32,
  triedAlpha: real,
  triedPhi: real,
}
@slot var<storage, read_write> lineSearch: LineSearch;

// The iterate. Bounds are listed by their primal: see `boundStart`.
@slot var<storage, read_write> x: array<real>;
@slot var<storage, read_write> y: array<real>;
@slot var<storage, read_write> z: array<real>;
@slot var<storage, read_write> body: array<real>;

// The instance.
@slot var<storage, read_write> limit: array<real>;
@slot var<storage, read_write> isFixed: array<bool>;
@slot var<storage, read_write> rightSide: array<real>;
@slot var<storage, read_write> rowScale: array<real>;

// The step. That of z follows from it: see `boundMultiplierStep`.
@slot var<storage, read_write> dx: array<real>;
@slot var<storage, read_write> dy: array<real>;
// The rows at the trial point.
@slot var<storage, read_write> trialBody: array<real>;

// The Newton step during a second order correction, or the affine step for the oracle.
@slot var<storage, read_write> spareDx: array<real>;
@slot var<storage, read_write> spareDy: array<real>;
@slot var<storage, read_write> correctionResidual: array<real>;

// Where the watchdog or a soft restoration step returns to.
@slot var<storage, read_write> savedX: array<real>;
@slot var<storage, read_write> savedY: array<real>;
@slot var<storage, read_write> savedZ: array<real>;
@slot var<storage, read_write> savedBody: array<real>;
@slot var<storage, read_write> savedDx: array<real>;
@slot var<storage, read_write> savedDy: array<real>;

// The last acceptable point, and the iterate at which restoration began.
@slot var<storage, read_write> acceptableX: array<real>;
@slot var<storage, read_write> acceptableY: array<real>;
@slot var<storage, read_write> acceptableZ: array<real>;
@slot var<storage, read_write> outerX: array<real>;
@slot var<storage, read_write> outerZ: array<real>;
