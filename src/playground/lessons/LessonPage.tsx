import { ArrowLeft, ArrowRight } from "lucide-react";
import { useEffect, useRef, type MouseEvent, type ReactNode } from "react";
import { useRoute } from "../state/route.ts";
import { findLesson, LESSONS } from "./course.ts";
import { CourseIndex, Marks } from "./CourseIndex.tsx";
import { BatchingFigure } from "./figures/BatchingFigure.tsx";
import { CaseFigure } from "./figures/CaseFigure.tsx";
import { FusionFigure } from "./figures/FusionFigure.tsx";
import { ParityFigure } from "./figures/ParityFigure.tsx";
import { WarmStartFigure } from "./figures/WarmStartFigure.tsx";
import type { Lesson } from "./lesson.ts";
import "./lessons.css";
import "./plane/lab.css";
import { Prose } from "./Prose.tsx";

const FIGURES = {
  fusion: FusionFigure,
  batching: BatchingFigure,
  parity: ParityFigure,
  "warm-start": WarmStartFigure,
};

/** `#lesson` is the index, `#lesson=NAME` a lesson. `&embed` drops the site round it, `&embed=figure` the text too. */
export function LessonPage(): ReactNode {
  const { fields } = useRoute();
  const [name, embed] = [fields.get("lesson") ?? "", fields.get("embed")];
  const lesson = findLesson(name);
  const page = useRef<HTMLElement>(null);
  useEffect(() => {
    const earlier = document.title;
    document.title = `${lesson?.title ?? "Lessons"} · webipm`;
    scrollTo(0, 0);
    page.current!.scrollTo(0, 0);
    return () => void (document.title = earlier);
  }, [lesson]);

  return (
    <main
      ref={page}
      className="lessons"
      data-embed={embed}
      onClickCapture={embed === null ? undefined : leaveTheFrame}
    >
      {!lesson ? (
        <CourseIndex missing={name} />
      ) : embed === "figure" ? (
        <Figure key={name} lesson={lesson} />
      ) : (
        <Article key={name} lesson={lesson} hasNeighbours={embed === null} />
      )}
    </main>
  );
}

/** An embedded lesson stays what its host chose: links open in a new tab. */
function leaveTheFrame({ target }: MouseEvent): void {
  (target as Element).closest("a")?.setAttribute("target", "_blank");
}

function Figure({ lesson: { figure } }: { readonly lesson: Lesson }): ReactNode {
  const Content = typeof figure === "string" && FIGURES[figure];
  return (
    <section className="lesson-figure" aria-label="Figure">
      {Content ? <Content /> : <CaseFigure cases={figure as Exclude<typeof figure, string>} />}
    </section>
  );
}

function Article({ lesson, hasNeighbours }: { lesson: Lesson; hasNeighbours: boolean }): ReactNode {
  const index = LESSONS.indexOf(lesson);
  const [previous, next]: (Lesson | undefined)[] = [LESSONS[index - 1], LESSONS[index + 1]];
  return (
    <article className="lesson">
      <div className="lesson-text">
        <p className="hint lesson-place">
          <a href="#lesson">Lessons</a> {index + 1} of {LESSONS.length} <Marks lesson={lesson} />
        </p>
        <h1>{lesson.title}</h1>
        <p className="lesson-question">{lesson.question}</p>
        <Prose markup={lesson.text} />
        <aside className="lesson-exercise" aria-label="Try it">
          <h2>Try it</h2>
          <Prose markup={lesson.exercise} />
        </aside>
      </div>
      <Figure lesson={lesson} />
      <div className="lesson-text lesson-end">
        <h2>In your own model</h2>
        <Prose markup={lesson.advice} />
        <div className="hint">
          <Prose markup={`Source: ${lesson.source}`} />
        </div>
        {hasNeighbours && (
          <nav aria-label="Other lessons">
            {previous && (
              <a
                className="button"
                href={`#lesson=${previous.name}`}
                aria-label={`Previous: ${previous.title}`}
              >
                <ArrowLeft />
              </a>
            )}
            <a className="button primary" href={next ? `#lesson=${next.name}` : "#lesson"}>
              {next?.title ?? "All lessons"} <ArrowRight />
            </a>
          </nav>
        )}
      </div>
    </article>
  );
}
