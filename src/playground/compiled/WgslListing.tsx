import { useEffect, useId, useMemo, useState, type KeyboardEvent, type ReactNode } from "react";
import type { Span } from "../../index.ts";
import { counted } from "../../tooling/index.ts";
import type { Answer } from "../solver/use-answer.ts";
import { markSource, usePointer, type Pointer } from "../state/pointer.ts";
import { CopyButton } from "../ui/CopyButton.tsx";
import { rowAfterKey, useWindowOf } from "../ui/use-window-of.ts";

/** A line that a pattern's many uses share can have thousands of sources. */
const MOST_MARKS = 200;
const TOKENS =
  /(\/\/.*)|\b(fn|let|var|const|return|if|else|for|switch|case|default|struct)\b|\b(\d[\w.]*(?:[+-]\d+)?)/;
const TOKEN_CLASSES = [undefined, "comment", "keyword", "number"];

interface WgslListingProps {
  readonly lines: Answer<"compilation">["wgsl"];
  /** The editor holds the text that these lines came from. */
  readonly isLinked: boolean;
}

/** The model's WGSL. A line marks its source in the editor, and the editor's cursor marks its lines here. */
export function WgslListing({ lines, isLinked }: WgslListingProps): ReactNode {
  const cursor = usePointer((pointer) => (isLinked ? pointer.cursor : undefined));
  const linked = useMemo(
    () => lines.map(({ spans }) => spans.some((span) => holds(span, cursor))),
    [lines, cursor],
  );
  const text = useMemo(() => lines.map((line) => line.text).join("\n"), [lines]);
  /** The line that the keyboard is at, until the editor's cursor moves. */
  const [walk, setWalk] = useState<{ row: number; cursor: Pointer["cursor"] }>();
  const active = walk && walk.cursor === cursor ? walk.row : linked.indexOf(true);
  const { ref, rows, before, after, rowHeight } = useWindowOf(lines.length, 1.35, active);
  const id = useId();
  useEffect(() => () => markSource([]), [isLinked]);

  const mark = (row: number): void => markSource(isLinked ? lines[row].spans.slice(0, MOST_MARKS) : []);

  function move(event: KeyboardEvent): void {
    const row = rowAfterKey(event.key, active, lines.length);
    if (row === undefined) return;
    event.preventDefault();
    setWalk({ row, cursor });
    mark(row);
  }

  return (
    <section className="wgsl">
      <header>
        <h2 className="caption">
          The model's WGSL <span className="hint">{counted(lines.length, "line")}</span>
        </h2>
        <CopyButton className="quiet" label="Copy" text={text} />
      </header>
      <div
        ref={ref}
        role="listbox"
        aria-label="Generated WGSL"
        aria-activedescendant={rows.includes(active) ? `${id}${active}` : undefined}
        tabIndex={0}
        onKeyDown={move}
        onPointerLeave={() => markSource([])}
      >
        <div style={{ paddingTop: before, paddingBottom: after }}>
          {rows.map((row) => (
            <div
              key={row}
              id={`${id}${row}`}
              role="option"
              aria-selected={row === active}
              aria-label={lines[row].text.trim() ? undefined : "Empty line"}
              data-linked={linked[row]}
              style={{ height: rowHeight }}
              onPointerEnter={() => mark(row)}
            >
              <span className="source-line">
                {isLinked && lines[row].spans[0] && `line ${lines[row].spans[0].line}`}
              </span>
              {lines[row].text.split(TOKENS).map(
                (token, i) =>
                  token && (
                    <span key={i} className={TOKEN_CLASSES[i % TOKEN_CLASSES.length]}>
                      {token}
                    </span>
                  ),
              )}
            </div>
          ))}
        </div>
      </div>
    </section>
  );
}

function holds(span: Span, cursor: Pointer["cursor"]): boolean {
  if (!cursor || (span.file ?? cursor.file) !== cursor.file) return false;
  return span.line <= cursor.line && cursor.line <= span.endLine;
}
