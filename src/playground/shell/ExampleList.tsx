import type { ReactNode } from "react";
import { GALLERY } from "../gallery.ts";
import { useCaption } from "../state/example.ts";

const GROUPS = [...new Set(GALLERY.map(({ group }) => group))];

export function ExampleList(): ReactNode {
  const current = useCaption()?.id;
  return (
    <div className="example-list">
      {GROUPS.map((group) => (
        <section key={group}>
          <h2>{group}</h2>
          {GALLERY.filter((example) => example.group === group).map(
            ({ id, title, sentence }, i, examples) => (
              <a key={id} className="popup-item" href={`#example=${id}`} aria-current={id === current}>
                {title} {sentence !== examples[i - 1]?.sentence && <span className="hint">{sentence}</span>}
              </a>
            ),
          )}
        </section>
      ))}
    </div>
  );
}
