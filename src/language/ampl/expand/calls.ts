/** Calls of a model's own functions. */
import { InputError, type Span } from "../../../model/source.ts";
import { enforceLimit } from "../../limits.ts";
import type { FunctionDeclaration } from "../syntax.ts";
import type { Scope } from "./context.ts";
import { evaluateAny, evaluateTensor } from "./evaluate.ts";
import { entriesOf, fingerprint, isArray, refuseShapes, type Operand } from "./tensor.ts";

/** What a call costs beyond its body, in steps of expansion. */
const STEPS_PER_CALL = 15;
/** A key of this many characters takes the memory of one stored value. */
const CHARACTERS_PER_VALUE = 32;

/** The body is expanded once for each list of arguments. */
export function applyFunction(
  declaration: FunctionDeclaration,
  args: readonly Operand[],
  { context, calls = 0 }: Scope,
  span: Span,
): Operand {
  const { name, body, locals } = declaration;
  if (!body) throw new InputError(`function ${name} has an error`, span);
  const entity = context.read(declaration);
  const key = args.map(fingerprint).join();
  context.spend(STEPS_PER_CALL + (key.length >> 1), span);
  const compute = (): Operand => {
    enforceLimit("calls", calls + 1, span);
    const scope = { ...context.scope(name), dummies: [...args], calls: calls + 1 };
    for (const { names, unpacks, value, span: place } of locals) {
      const parts = unpacks ? evaluateTensor(value, scope) : [evaluateAny(value, scope)];
      if (!Array.isArray(parts) || parts.length !== names.length)
        refuseShapes(`these names take a vector of ${names.length}`, [parts as number], place);
      names.forEach(({ slot }, i) => (scope.dummies[slot] = parts[i]));
    }
    const result = evaluateAny(body, scope);
    const size =
      Math.ceil(key.length / CHARACTERS_PER_VALUE) + (isArray(result) ? entriesOf(result).length : 1);
    entity.resultsStored += size;
    context.store(size, span);
    return result;
  };
  const cache = entity.results;
  return cache.get(key) ?? context.memo.resolve({ declaration, tuple: [], span, cache, key, compute });
}
