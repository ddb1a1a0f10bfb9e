// The numbers that the shaders and the host agree on.

// What a slot needs next. A kernel marked @phase(P) acts on the slots that are at P.
const PHASE_REFILL = 0u;
const PHASE_DERIVATIVES = 1u;
const PHASE_REVIEW = 2u;
const PHASE_FACTOR = 3u;
const PHASE_SOLVE = 4u;
const PHASE_ORACLE = 5u;
const PHASE_MULTIPLIERS = 6u;
const PHASE_SEARCH = 7u;
const PHASE_RECOVER = 8u;
const PHASE_VALUES = 9u;
const PHASE_ACCEPT = 10u;
const PHASE_REPORT = 11u;

// Why the derivatives are being evaluated.
const STAGE_SCALING = 0u;       // at the user's start
const STAGE_MULTIPLIERS = 1u;   // for least-squares multipliers
const STAGE_ITERATE = 2u;       // at a new iterate
const STAGE_PROBATION = 3u;     // at a soft restoration step that may yet be taken back
const STAGE_BARRIER = 4u;       // at an iterate that has been reviewed, but whose mu is still open

// The linear system being solved.
const SYSTEM_NEWTON = 0u;
const SYSTEM_AFFINE = 1u;
const SYSTEM_CENTRING = 2u;
const SYSTEM_COMBINED = 3u;     // Newton's, starting from the oracle's step
const SYSTEM_CORRECTION = 4u;
const SYSTEM_MULTIPLIERS = 5u;
const SYSTEM_SQUARE = 6u;       // multipliers that prove a square system solved

// What a slot at PHASE_RECOVER is there for.
const RECOVERY_ENTER = 0u;
const RECOVERY_LEAVE = 1u;
const RECOVERY_FAIL = 2u;       // restoration has ended with `state.status`

// Where a trial point comes from.
const TRIAL_START = 0u;
const TRIAL_JUMP = 1u;          // the iterate was set directly, and only needs evaluating
const TRIAL_NEWTON = 2u;
const TRIAL_CORRECTION = 3u;
const TRIAL_SOFT = 4u;
const TRIAL_TINY = 5u;

// In the order of STATUSES in src/model/solution.ts.
const STATUS_OPTIMAL = 0u;
const STATUS_ACCEPTABLE = 1u;
const STATUS_INFEASIBLE = 2u;
const STATUS_DIVERGING = 3u;
const STATUS_ITERATION_LIMIT = 4u;
const STATUS_RESTORATION_FAILED = 5u;
const STATUS_TINY_STEP = 6u;
const STATUS_STEP_FAILED = 7u;
const STATUS_EVALUATION_ERROR = 8u;

// In the order of BRANCHES there.
const BRANCH_BACKTRACKING = 0u;
const BRANCH_SECOND_ORDER_CORRECTION = 1u;
const BRANCH_WATCHDOG = 2u;
const BRANCH_TINY_STEP = 3u;
const BRANCH_SOFT_RESTORATION = 4u;
const BRANCH_RESTORATION = 5u;
const BRANCH_NESTED_RESTORATION = 6u;
const BRANCH_BARRIER_SWITCH = 7u;
const BRANCH_INERTIA_CORRECTION = 8u;
const BRANCH_COUNT = 9u;

// In the order of VERDICTS in src/model/trace.ts.
const VERDICT_ACCEPTED = 0u;
const VERDICT_EVALUATION_ERROR = 1u;
const VERDICT_VIOLATION_TOO_LARGE = 2u;
const VERDICT_NO_ARMIJO_DECREASE = 3u;
const VERDICT_NO_SUFFICIENT_PROGRESS = 4u;
const VERDICT_DOMINATED_BY_FILTER = 5u;
const VERDICT_NO_ERROR_REDUCTION = 6u;

// In the order of TESTS there.
const TEST_WRONG_INERTIA = 0u;
const TEST_SINGULAR_SYSTEM = 1u;
const TEST_OBJECTIVE_NOT_REDUCED = 2u;
const TEST_VIOLATION_NOT_REDUCED = 3u;
const TEST_NOT_EVALUABLE = 4u;
const TEST_VIOLATION_GREW = 5u;
const TEST_SHORTENED_STEPS = 6u;
const TEST_WATCHDOG_EXPIRED = 7u;
const TEST_STEP_TOO_SMALL = 8u;
const TEST_STEP_SIZE_EXHAUSTED = 9u;
const TEST_PRIMAL_DUAL_ERROR = 10u;
const TEST_VIOLATION_RESTORED = 11u;
const TEST_NO_ADAPTIVE_PROGRESS = 12u;
const TEST_ADAPTIVE_PROGRESS = 13u;

// The letter after the step size in IPOPT's table.
const LETTER_NONE = 0u;
const LETTER_OBJECTIVE = 1u;        // f
const LETTER_VIOLATION = 2u;        // h
const LETTER_WATCHDOG = 3u;         // w
const LETTER_SOFT = 4u;             // s
const LETTER_SOFT_ENDED = 5u;       // S
const LETTER_TINY = 6u;             // T
const LETTER_RESTORATION = 7u;      // R

// Bits of IPOPT's info string.
const INFO_MONOTONE_MODE = 0u;      // F
const INFO_HESSIAN_REGULAR = 1u;    // Nh
const INFO_JACOBIAN_REGULAR = 2u;   // Nj
const INFO_HESSIAN_DEGENERATE = 3u; // Dh
const INFO_JACOBIAN_DEGENERATE = 4u; // Dj
const INFO_ALWAYS_DELTA_C = 5u;     // l
const INFO_OTHER_PIVOTS = 6u;       // q
const INFO_SEEMS_SINGULAR = 7u;     // s
const INFO_DELTA_C = 8u;            // L
const INFO_TOO_FEW_NEGATIVE = 9u;   // a
const INFO_ROUGH_SOLUTION = 10u;    // S
const INFO_DELTA_X_TOO_LARGE = 11u; // dx
const INFO_WATCHDOG_FAILED = 12u;   // w
const INFO_WATCHDOG_SUCCEEDED = 13u; // W
const INFO_FILTER_RESET = 14u;      // F+
const INFO_UNCHECKED = 15u;         // MaxS
const INFO_NESTED = 16u;            // R
const INFO_LEAST_SQUARES = 17u;     // y
const INFO_SQUARE = 18u;            // s
const INFO_MULTIPLIERS_CLIPPED = 19u; // z
const INFO_ACCEPTABLE = 20u;        // A
const INFO_TOLERANCE_TIGHTENED = 21u; // !

// Positions among the choices of src/model/option-table.ts.
const CHOICE_ADAPTIVE = 1u;
const CHOICE_NEVER_MONOTONE = 1u;
const CHOICE_NO_SCALING = 1u;

// Stands for infinity, which a GPU need not have. An absent bound has this value.
const HUGE = 1e30;
