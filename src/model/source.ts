/** A stretch of a user's file. Lines and columns count from 1; the end is exclusive. */
export interface Span {
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface Diagnostic {
  readonly message: string;
  readonly span?: Span;
}

/** Input that is refused. Any other error is a fault of the program. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    /** The cause, without the place. */
    readonly reason: string,
    readonly span?: Span,
  ) {
    super(describeDiagnostic({ message: reason, span }));
  }
}

/** The text names a file that was not given. */
export class MissingFileError extends InputError {
  constructor(
    /** As the text spells it. */
    readonly file: string,
    span: Span,
  ) {
    super(`the file ${file} is missing; it must be given with the model, or lie beside it`, span);
  }
}

export function describeDiagnostic({ message, span }: Diagnostic): string {
  if (!span) return message;
  return `${span.file ? `${span.file}, ` : ""}line ${span.line}, column ${span.column}: ${message}`;
}

const calls = new WeakMap<Span, string>();

/** Notes that the operations at `span` make up a call of this function, so that messages can use its name. */
export function noteCall(span: Span, name: string): void {
  calls.set(span, name);
}

export function callAt(span: Span | undefined): string | undefined {
  return span && calls.get(span);
}
