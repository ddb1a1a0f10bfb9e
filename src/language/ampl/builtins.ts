/** The language's own names: what the parser accepts, and what the editor says of them. */
export interface Builtin {
  /** The names of its arguments; `?` marks one that may be left out, and `...` any number more. */
  readonly args: readonly string[];
  readonly meaning: string;
}

function table(entries: Readonly<Record<string, string>>): ReadonlyMap<string, Builtin> {
  return new Map(
    Object.entries(entries).map(([signature, meaning]) => {
      const [name, ...args] = signature.split(" ");
      return [name, { args, meaning }];
    }),
  );
}

export const FUNCTIONS = table({
  "abs x": "Absolute value. It has a kink at 0.",
  "sqrt x": "Square root.",
  "exp x": "e to the power x.",
  "log x": "Natural logarithm.",
  "log10 x": "Logarithm to base 10.",
  "sin x": "Sine of an angle in radians.",
  "cos x": "Cosine of an angle in radians.",
  "tan x": "Tangent of an angle in radians.",
  "asin x": "Inverse sine.",
  "acos x": "Inverse cosine.",
  "atan x": "Inverse tangent.",
  "atan2 y x": "The angle of the point (x, y), from -π to π.",
  "sinh x": "Hyperbolic sine.",
  "cosh x": "Hyperbolic cosine.",
  "tanh x": "Hyperbolic tangent.",
  "asinh x": "Inverse hyperbolic sine.",
  "acosh x": "Inverse hyperbolic cosine.",
  "atanh x": "Inverse hyperbolic tangent.",
  "logistic x": "1 / (1 + exp(-x)).",
  "signpow x y": "abs(x)^y, with the sign of x.",
  "floor x": "The largest whole number that is at most x.",
  "ceil x": "The smallest whole number that is at least x.",
  "round x places?": "x rounded to a number of decimal places, by default 0.",
  "trunc x places?": "x cut off after a number of decimal places, by default 0.",
  "precision x digits": "x rounded to a number of significant digits.",
  "min x ...": "The smallest argument. It has a kink where two are equal.",
  "max x ...": "The largest argument. It has a kink where two are equal.",
  "length text": "The number of characters in a string.",
  "substr text start count?": "Part of a string; the first character is number 1.",
  "num text": "The number that a string spells.",
  "num0 text": "The number at the start of a string, or 0.",
  "char code": "The character with this code.",
  "ichar text": "The code of a string's first character.",
});

export const RANDOM_FUNCTIONS = table({
  "Uniform low high": "A uniform draw from [low, high), new for each instance.",
  Uniform01: "A uniform draw from [0, 1), new for each instance.",
  "Normal mean deviation": "A normal draw, new for each instance.",
  Normal01: "A standard normal draw, new for each instance.",
  Exponential: "An exponential draw with mean 1, new for each instance.",
  Cauchy: "A standard Cauchy draw, new for each instance.",
  "Gamma shape": "A gamma draw with scale 1, new for each instance.",
  "Beta a b": "A beta draw, new for each instance.",
  "Poisson mean": "A Poisson draw, new for each instance.",
  Irand224: "A whole number drawn from [0, 2^24), new for each instance.",
});

/** Where `set` may be left out, the member is a dummy and its own set is meant. */
export const SET_FUNCTIONS = table({
  "card set": "The number of members.",
  "arity set": "The number of components of each member.",
  "first set": "The first member.",
  "last set": "The last member.",
  "member position set": "The member at a position, counted from 1.",
  "ord member set?": "A member's position, counted from 1.",
  "ord0 member set?": "A member's position, counted from 1, or 0 if it is no member.",
  "next member set? steps?": "The member after this one.",
  "prev member set? steps?": "The member before this one.",
  "nextw member set? steps?": "The member after this one; after the last comes the first.",
  "prevw member set? steps?": "The member before this one; before the first comes the last.",
});

/** These and the integrators are not AMPL's. */
export const VECTOR_FUNCTIONS = table({
  "dot a b": "The scalar product of two vectors.",
  "cross a b": "The cross product of two vectors of 3.",
  "norm v": "The Euclidean length of a vector. It has no derivative at 0, but norm(v)^2 has.",
  "transpose A": "A matrix with its rows as columns.",
  "spline t knots values":
    "The natural cubic spline through the values, at t. For a surface: spline(x, y, xs, ys, values).",
});

export const INTEGRATORS = table({
  "euler f(x,…) step substeps?": "The state x after a step of x' = f(x, …), by Euler's method.",
  "rk4 f(x,…) step substeps?":
    "The state x after a step of x' = f(x, …), by the Runge-Kutta method of order 4.",
  "radau f(x,…) step substeps? points?":
    "The state x after a step of x' = f(x, …), by Radau collocation at 3 points. It adds variables.",
});

const BUILTINS = new Map(
  [FUNCTIONS, RANDOM_FUNCTIONS, SET_FUNCTIONS, VECTOR_FUNCTIONS, INTEGRATORS].flatMap((each) => [...each]),
);

export function findBuiltin(name: string): Builtin | undefined {
  return BUILTINS.get(name);
}

export const FUNCTION_NAMES: readonly string[] = [...BUILTINS.keys()];

/** Words that cannot be a model's own names. Every other word of AMPL can. */
export const RESERVED: ReadonlySet<string> = new Set(
  "if then else in within sum setof exists forall default binary integer symbolic dimen complements".split(
    " ",
  ),
);

const LOGICAL = "constraint programming";
const TEXT = "formatting and matching of strings";

/** Names that AMPL knows in expressions and this reader does not, with what they belong to. */
export const UNSUPPORTED_NAMES: ReadonlyMap<string, string> = new Map([
  ...["alldiff", "atleast", "atmost", "exactly", "count", "numberof"].map((name) => [name, LOGICAL] as const),
  ...["sprintf", "match", "sub", "gsub", "alias"].map((name) => [name, TEXT] as const),
  ...["time", "ctime"].map((name) => [name, "the clock"] as const),
  ...["_var", "_con", "_obj", "_nvars", "_ncons", "_nobjs"].map((name) => [name, "scripts"] as const),
]);
