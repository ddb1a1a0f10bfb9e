import { Pencil, Trash2 } from "lucide-react";
import { useState, type KeyboardEvent, type ReactNode } from "react";
import { findExample } from "../gallery.ts";
import { isAmpl } from "../solver/files.ts";
import type { ProblemSource } from "../solver/protocol.ts";
import { notify } from "../state/notices.ts";
import { drafts, openAsDraft, openDraftId } from "../state/session.ts";
import type { Draft } from "../storage/drafts.ts";
import "./saved-work.css";

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const LONGEST_NAME = 80;
const LONGEST_LINE = 120;

export function SavedWork(): ReactNode {
  const [saved, setSaved] = useState(() => drafts.list());
  const refresh = (): void => setSaved(drafts.list());
  return (
    <>
      <h2>Your work</h2>
      {saved.length === 0 && <p className="hint">Whatever you change is saved here, in this browser.</p>}
      {saved.map((draft) => (
        <Entry key={draft.id} draft={draft} onChange={refresh} />
      ))}
    </>
  );
}

function Entry({ draft, onChange }: { readonly draft: Draft; readonly onChange: () => void }): ReactNode {
  const [isNaming, setNaming] = useState(false);
  const { example, source } = draft.work;
  const family = findExample(example ?? "")?.family;
  const name = drafts.nameOf(draft.id);
  const title = name ?? (family ? `${family}, changed` : source.model.name);
  const when = WHEN.format(draft.savedAt);

  function remove(): void {
    drafts.remove(draft.id);
    onChange();
    const action = { label: "Undo", perform: () => void drafts.put(draft, name) };
    notify({ tone: "info", text: `Deleted ${title} of ${when}.`, action });
  }

  function rename({ value }: HTMLInputElement): void {
    if (value !== title) drafts.rename(draft.id, value.trim());
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    if (event.key !== "Enter" && event.key !== "Escape") return;
    event.preventDefault();
    if (event.key === "Escape") event.currentTarget.value = title;
    event.currentTarget.parentElement!.querySelector("button")!.focus();
  }

  return (
    <div className="draft">
      {isNaming ? (
        <input
          className="field"
          aria-label="Name"
          autoFocus
          defaultValue={title}
          maxLength={LONGEST_NAME}
          onFocus={({ target }) => target.select()}
          // A click outside closes the menu, and takes the field away before it can lose the focus.
          ref={(field) => () => rename(field!)}
          onBlur={({ target }) => {
            rename(target);
            setNaming(false);
          }}
          onKeyDown={onKeyDown}
        />
      ) : (
        <button
          className="popup-item"
          aria-current={draft.id === openDraftId()}
          onClick={() => openAsDraft(draft.work, { draft, onlyIfLight: true })}
        >
          <span>{title}</span>{" "}
          <span className="hint">{[when, ...source.files.map((file) => file.name)].join(" · ")}</span>{" "}
          {previewOf(source).map((line, place) => (
            <code key={place}>{line.slice(0, LONGEST_LINE)}</code>
          ))}
        </button>
      )}
      <button
        className="button quiet icon"
        aria-label={`Rename ${title}`}
        title="Rename"
        onClick={() => setNaming(true)}
      >
        <Pencil />
      </button>
      <button className="button quiet icon" aria-label={`Delete ${title}`} title="Delete" onClick={remove}>
        <Trash2 />
      </button>
    </div>
  );
}

/** What tells a model from others at a glance: its first line, its objective, and what was set. */
function previewOf(source: ProblemSource): string[] {
  const text = isAmpl(source) ? source.model.text.slice(0, 100_000) : "";
  const first = /\S.*/.exec(text)?.[0] ?? "";
  const objective = /^[ \t]*(m(?:in|ax)imize\s[^;]*)/m.exec(text)?.[1].replace(/\s+/g, " ") ?? "";
  const settings = Object.entries({ ...source.set, ...source.options }).map((pair) => pair.join(" = "));
  return [first, objective, settings.join(", ")].filter(Boolean);
}
