// The solver's own enums. Only their names matter. Those that the host reports (STATUS_, BRANCH_, VERDICT_,
// TEST_, LETTER_, INFO_) and the options' choices come from src/model/, by src/lowering/shared-names.ts.

// What a slot needs next. A kernel marked @phase(P) acts on the slots that are at P.
const PHASE_REFILL = 0u;        // as in a new slot, which is all zeros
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
const SYSTEM_GIVEN = 7u;        // a right-hand side of the host's, at a solution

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

// Options may ask for an iteration that never ends, as by a factor of 1.0000001. After this many rounds, a loop
// within an iteration stops, or goes on at the default's pace. No default comes near it.
const PATIENCE = 100u;

// Stands for infinity, which a GPU need not have. An absent bound has this value.
const HUGE = 1e30;
