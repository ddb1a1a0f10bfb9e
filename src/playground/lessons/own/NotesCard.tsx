import { ChevronDown, ChevronUp, SquareArrowOutUpRight } from "lucide-react";
import { useDeferredValue, useMemo, useState, type ReactNode } from "react";
import { formatCount, MOST_NOTE_CHARACTERS, readNotes } from "../../../tooling/index.ts";
import { notifyError } from "../../state/notices.ts";
import { useRoute } from "../../state/route.ts";
import { usePlayground } from "../../state/store.ts";
import { downloadWork } from "../../storage/download.ts";
import { packLink } from "../../storage/link.ts";
import { readSiteFile } from "../../storage/site.ts";
import { Goals } from "./Goals.tsx";
import { Markdown } from "./Markdown.tsx";
import "./notes.css";

/** A teacher's lesson: the notes of the text as it stands, and the goals of its results. */
export function NotesCard(): ReactNode {
  const text = useDeferredValue(usePlayground((state) => state.source.model.text));
  const notes = useMemo(() => readNotes(text), [text]);
  const subject = usePlayground((state) => state.subject);
  const isEmbedded = useRoute(({ fields }) => fields.has("embed"));
  const [isOpen, setOpen] = useState(true);
  const fold = isOpen ? "Hide the notes" : "Show the notes";
  return (
    <section className="card notes-card" aria-label="Lesson">
      <header className="card-bar">
        <h2>{notes?.title ?? "Lesson"}</h2>
        {isEmbedded && (
          <button
            className="button quiet icon"
            aria-label="Open in a new tab"
            title="Open in a new tab"
            onClick={() => openElsewhere().catch(notifyError)}
          >
            <SquareArrowOutUpRight />
          </button>
        )}
        {notes?.markdown && (
          <button
            className="button quiet icon"
            aria-label={fold}
            title={fold}
            aria-expanded={isOpen}
            onClick={() => setOpen(!isOpen)}
          >
            {isOpen ? <ChevronUp /> : <ChevronDown />}
          </button>
        )}
      </header>
      {notes?.markdown && isOpen && (
        <div className="notes" role="group" aria-label="Notes" tabIndex={0}>
          <Markdown text={notes.markdown} />
          {notes.isCut && (
            <p className="hint">
              The notes end here, at their limit of {formatCount(MOST_NOTE_CHARACTERS)} characters.
            </p>
          )}
        </div>
      )}
      <Goals key={subject} />
    </section>
  );
}

/** An embedded lesson has no Share menu. Work that is too large for a link comes as a file. */
async function openElsewhere(): Promise<void> {
  const work = usePlayground.getState();
  const code = await packLink(work, readSiteFile);
  if (code) open(new URL(`#link=${code}`, location.href), "_blank", "noopener");
  else downloadWork(work);
}
