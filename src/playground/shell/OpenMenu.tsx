import { Trash2 } from "lucide-react";
import { useState, type ReactNode } from "react";
import { findExample } from "../gallery.ts";
import { hasTable, isAmpl } from "../solver/files.ts";
import { notify, notifyError } from "../state/notices.ts";
import { addEmptyFile, EXTENSIONS, openFiles } from "../state/open-files.ts";
import { drafts, openAsDraft } from "../state/session.ts";
import { usePlayground } from "../state/store.ts";
import type { Draft } from "../storage/drafts.ts";
import { EMPTY_WORK } from "../storage/work.ts";
import { PopupItem } from "../ui/Popup.tsx";

const NEW_MODEL = `# The point of a disc that is nearest to a random target.
option instances 200;

param a default Uniform(-2, 2);
param b default Uniform(-2, 2);

# Bounds on both sides make a slider.
param radius default 1, >= 0.1, <= 2;

var x;
var y;

minimize distance: (x - a)^2 + (y - b)^2;
subject to disc: x^2 + y^2 <= radius^2;

#@ point (x, y)
`;

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export function OpenMenu(): ReactNode {
  const source = usePlayground((state) => state.source);
  return (
    <>
      <PopupItem
        title="Open files…"
        detail=".mod, .dat, .nl, .row, .col, .csv; or drop or paste them"
        onSelect={chooseFiles}
      />
      <PopupItem title="New model" onSelect={beginModel} />
      <PopupItem
        title="Add a data file"
        disabled={!isAmpl(source)}
        onSelect={() => addEmptyFile("data.dat")}
      />
      <PopupItem
        title="Add a table of instances"
        disabled={hasTable(source)}
        onSelect={() => addEmptyFile("instances.csv")}
      />
      <SavedWork />
    </>
  );
}

function chooseFiles(): void {
  const input = document.createElement("input");
  input.type = "file";
  input.multiple = true;
  input.accept = [...EXTENSIONS, "txt"].map((extension) => `.${extension}`).join();
  input.onchange = () => openFiles([...input.files!]).catch(notifyError);
  input.click();
}

function beginModel(): void {
  const source = { ...EMPTY_WORK.source, model: { name: "model.mod", text: NEW_MODEL } };
  openAsDraft({ ...EMPTY_WORK, source, backend: usePlayground.getState().backend });
}

function titleOf({ work: { example, source } }: Draft): string {
  const title = findExample(example ?? "")?.title;
  return [title ? `${title}, changed` : source.model.name, ...source.files.map(({ name }) => name)].join(
    " + ",
  );
}

function SavedWork(): ReactNode {
  const [saved, setSaved] = useState(() => drafts.list());

  function remove(draft: Draft): void {
    drafts.remove(draft.id);
    setSaved(drafts.list());
    const action = { label: "Undo", perform: () => void drafts.save(draft.work) };
    notify({ tone: "info", text: `Deleted ${titleOf(draft)} of ${WHEN.format(draft.savedAt)}.`, action });
  }

  return (
    <>
      <h2>Your work</h2>
      {saved.length === 0 && <p className="hint">Whatever you change is saved here, in this browser.</p>}
      {saved.map((draft) => (
        <div key={draft.id} className="draft">
          <PopupItem
            title={titleOf(draft)}
            detail={WHEN.format(draft.savedAt)}
            onSelect={() => openAsDraft(draft.work, { draft, onlyIfLight: true })}
          />
          <button
            className="button quiet icon"
            aria-label={`Delete ${titleOf(draft)}`}
            onClick={() => remove(draft)}
          >
            <Trash2 />
          </button>
        </div>
      ))}
    </>
  );
}
