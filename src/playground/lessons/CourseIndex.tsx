import { Flame, GitCompareArrows, Merge, Rows3, type LucideIcon } from "lucide-react";
import { useMemo, type ReactNode } from "react";
import type { ProblemSource } from "../solver/protocol.ts";
import { useAnswer } from "../solver/use-answer.ts";
import "./course.css";
import { LESSONS, PARTS } from "./course.ts";
import type { Case, Lesson } from "./lesson.ts";
import { Constraints, Contours, Trail } from "./plane/marks.tsx";
import { penFor } from "./plane/Plane.tsx";
import { AS_WRITTEN, useSolve } from "./plane/setting.ts";
import { useModel } from "./use-model.ts";

const ICONS: Readonly<Record<Extract<Lesson["figure"], string>, LucideIcon>> = {
  fusion: Merge,
  batching: Rows3,
  parity: GitCompareArrows,
  "warm-start": Flame,
};
const THUMBNAIL = { width: 280, height: 210 };

/** `missing` is the name in the address, if no lesson has it. */
export function CourseIndex({ missing }: { readonly missing: string }): ReactNode {
  return (
    <div className="course">
      <h1>What IPOPT is doing</h1>
      <p>
        IPOPT's log is full of letters: <code>r</code>, <code>w</code>, <code>H</code>. Each marks a branch
        that the algorithm takes when a plain Newton step will not do. These short lessons let you watch each
        one happen, move the start, and switch it off. Every figure is the real solver, running on your
        machine. Have a log of your own? <a href="#log">Get it explained.</a>
      </p>
      {missing && <p role="alert">There is no lesson named "{missing}". These are all of them.</p>}
      {PARTS.map(({ title, lessons }) => (
        <section key={title}>
          <h2>{title}</h2>
          <ol start={LESSONS.indexOf(lessons[0]) + 1}>
            {lessons.map((lesson) => (
              <li key={lesson.name}>
                <Card lesson={lesson} />
              </li>
            ))}
          </ol>
        </section>
      ))}
    </div>
  );
}

function Card({ lesson }: { readonly lesson: Lesson }): ReactNode {
  const { name, title, question, figure } = lesson;
  return (
    <a className="course-card" href={`#lesson=${name}`}>
      <Thumbnail figure={figure} />
      <h3>
        <span className="hint">{LESSONS.indexOf(lesson) + 1}</span> {title}
      </h3>
      <p className="hint">{question}</p>
      <Marks lesson={lesson} />
    </a>
  );
}

/** What to look for in IPOPT's log. */
export function Marks({ lesson: { marks } }: { readonly lesson: Lesson }): ReactNode {
  return (
    marks.length > 0 && (
      <span className="log-marks">
        in the log
        {marks.map((mark) => (
          <code key={mark}>{mark}</code>
        ))}
      </span>
    )
  );
}

function Thumbnail({ figure }: Pick<Lesson, "figure">): ReactNode {
  if (typeof figure !== "string") return <CaseThumbnail shown={figure[0]} />;
  const Icon = ICONS[figure];
  return <Icon className="course-icon" />;
}

function CaseThumbnail({ shown }: { readonly shown: Case }): ReactNode {
  const source = useModel(`lessons/${shown.file}`).value;
  return (
    <svg className="plane-drawing" viewBox={`0 0 ${THUMBNAIL.width} ${THUMBNAIL.height}`} aria-hidden>
      {source && <Sketch source={source} shown={shown} />}
    </svg>
  );
}

function Sketch({
  source,
  shown: { frame, start, subject },
}: {
  source: ProblemSource;
  shown: Case;
}): ReactNode {
  const about = useMemo(() => ({ source, instance: 0, frame }), [source, frame]);
  const landscape = useAnswer("landscape", about).answer;
  const { solve } = useSolve(about, start, AS_WRITTEN);
  const pen = penFor(frame, THUMBNAIL.width, THUMBNAIL.height);
  return (
    <>
      {landscape && <Contours landscape={landscape} />}
      {landscape && <Constraints landscape={landscape} />}
      {solve && <Trail pen={pen} records={solve.records} subject={subject} />}
    </>
  );
}
