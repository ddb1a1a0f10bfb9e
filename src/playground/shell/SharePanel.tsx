import { useEffect, useState, type ReactNode } from "react";
import { counted } from "../../tooling/index.ts";
import { isOutOfDate, usePlayground } from "../state/store.ts";
import { downloadWork } from "../storage/download.ts";
import { packLink } from "../storage/link.ts";
import { readSiteFile } from "../storage/site.ts";
import { CopyButton } from "../ui/CopyButton.tsx";

function embedCode(link: string): string {
  const address = `${link}&embed`.replaceAll("&", "&amp;");
  return `<iframe src="${address}" title="webipm" width="100%" height="800" style="border: 0"></iframe>`;
}

export function SharePanel(): ReactNode {
  const [work] = useState(usePlayground.getState);
  const [packed, setPacked] = useState<{ code?: string }>();
  useEffect(() => void packLink(work, readSiteFile).then((code) => setPacked({ code })), [work]);
  if (!packed) return <p className="hint">Making the link…</p>;

  const link = packed.code && new URL(`#link=${packed.code}`, location.href).href;
  return (
    <div className="share">
      {isOutOfDate(work) && (
        <p>
          <span className="out-of-date">Out of date</span> The results on the screen are from before your
          changes. What you share is solved with them.
        </p>
      )}
      {link ? (
        <>
          <p>This link holds the model, its data, the options and the view. Nothing is sent to a server.</p>
          <div>
            <input
              className="field"
              aria-label="Link"
              readOnly
              value={link}
              onFocus={({ target }) => target.select()}
            />
            <CopyButton className="primary" label="Copy link" text={link} />
          </div>
        </>
      ) : (
        <p>This work is too large for a link. Send it as a file, which opens here with everything in it.</p>
      )}
      <div>
        <button className="button" onClick={() => downloadWork(work)}>
          Download as a file
        </button>
        {link && <CopyButton label="Copy code to embed" text={embedCode(link)} />}
        {link && <span className="hint">{counted(link.length, "character")}</span>}
      </div>
    </div>
  );
}
