import { Code, SquarePen } from "lucide-react";
import type { ReactNode } from "react";
import { useRoute } from "../state/route.ts";
import { openAsDraft } from "../state/session.ts";
import { usePlayground } from "../state/store.ts";
import { readSiteFile } from "../storage/site.ts";
import { EMPTY_WORK, type Work } from "../storage/work.ts";
import { CopyButton } from "../ui/CopyButton.tsx";
import { Popup } from "../ui/Popup.tsx";
import { Prose } from "./Prose.tsx";

interface FigureBarProps {
  readonly caption: string;
  /** What the editor opens; absent until the model is loaded. */
  readonly work?: Partial<Work>;
}

/** A figure's caption, and the ways to take it elsewhere. */
export function FigureBar({ caption, work }: FigureBarProps): ReactNode {
  const { fields } = useRoute();
  const isEmbedded = fields.has("embed");
  return (
    <div className="figure-bar">
      <Prose markup={caption} />
      <button className="button quiet" disabled={!work} onClick={() => void openInEditor(work!, isEmbedded)}>
        <SquarePen /> Open in the editor
      </button>
      {!isEmbedded && (
        <Popup
          label="Embed"
          face={
            <>
              <Code /> Embed
            </>
          }
        >
          <EmbedPanel name={fields.get("lesson")!} />
        </Popup>
      )}
    </div>
  );
}

/** An embedded lesson stays where it is, and opens a new tab. */
async function openInEditor(shown: Partial<Work>, isEmbedded: boolean): Promise<void> {
  const work = { ...EMPTY_WORK, backend: usePlayground.getState().backend, ...shown };
  if (!isEmbedded) return openAsDraft(work);
  const { packLink } = await import("../storage/link.ts");
  open(new URL(`#link=${await packLink(work, readSiteFile)}`, location.href), "_blank", "noopener");
}

function EmbedPanel({ name }: { readonly name: string }): ReactNode {
  const frameOf = (embed: string): string => {
    const address = new URL(`#lesson=${name}&${embed}`, location.href).href.replaceAll("&", "&amp;");
    return `<iframe src="${address}" title="webipm lesson" width="100%" height="900" style="border: 0"></iframe>`;
  };
  return (
    <div className="embed-panel">
      <p>Paste this into a course page.</p>
      <textarea className="field" aria-label="Code of the iframe" readOnly value={frameOf("embed")} />
      <div>
        <CopyButton className="primary" label="Copy" text={frameOf("embed")} />
        <CopyButton label="Copy, without the text" text={frameOf("embed=figure")} />
      </div>
    </div>
  );
}
