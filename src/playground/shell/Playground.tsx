import { useEffect, useMemo, useState, type ReactNode } from "react";
import { EditorCard } from "../editor/EditorCard.tsx";
import { firstPicture } from "../state/first-picture.ts";
import { usePlayground } from "../state/store.ts";
import { deferred } from "../ui/Deferred.tsx";
import { useMedia } from "../ui/use-media.ts";
import type { PanelsProps } from "./Panels.tsx";
import { useMovable } from "./use-movable.tsx";
import { useWindowInput } from "./use-window-input.ts";
import { LowerCard, UpperCard } from "./ViewCards.tsx";

/** A small laptop gives the editor more, so that the examples' lines do not wrap. */
const SHARES = [innerWidth < 1350 ? 41 : 38, 58] as const;

const NotesCard = deferred(async () => (await import("../lessons/own/NotesCard.tsx")).NotesCard);
/** A teacher's notes or goals. */
const LESSON = /^[ \t]{0,80}#>[^\S\r\n]+\S|#@\s+goal\b/m;

/** Made once, so that typing does not draw them again. */
const [EDITOR, UPPER, LOWER] = [<EditorCard />, <UpperCard />, <LowerCard />];

export function Playground(): ReactNode {
  const isDragging = useWindowInput();
  const isWide = useMedia("(min-width: 900px)");
  const text = usePlayground(({ source }) => source.model.text);
  const isLesson = useMemo(() => LESSON.test(text), [text]);
  const notes = useMovable(isLesson && <NotesCard />);
  const editor = useMovable(EDITOR);
  const upper = useMovable(UPPER);
  const lower = useMovable(LOWER);
  const [{ Panels }, setPanels] = useState({ Panels: FixedPanels });
  useEffect(() => {
    // Where they cannot be loaded, the fixed ones stay.
    firstPicture.then(async () => setPanels(await import("./Panels.tsx"))).catch(() => {});
  }, []);
  return (
    <main className="playground">
      {isWide ? (
        <Panels
          editor={
            <div className="slot with-notes">
              {isLesson && notes.slot}
              {editor.slot}
            </div>
          }
          upper={upper.slot}
          lower={lower.slot}
          shares={SHARES}
        />
      ) : (
        <>
          {isLesson && notes.slot}
          {upper.slot}
          {lower.slot}
          {editor.slot}
        </>
      )}
      {notes.portal}
      {editor.portal}
      {upper.portal}
      {lower.portal}
      {isDragging && <div className="drop-cover">Drop a model, its data, a table or a log of IPOPT</div>}
    </main>
  );
}

function FixedPanels({ editor, upper, lower, shares }: PanelsProps): ReactNode {
  const [columns, rows] = shares.map((share) => `minmax(0, ${share}fr) minmax(0, ${100 - share}fr)`);
  return (
    <div className="fixed-panels" style={{ gridTemplate: `${rows} / ${columns}` }}>
      {editor}
      {upper}
      {lower}
    </div>
  );
}
