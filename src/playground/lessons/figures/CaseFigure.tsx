import { Switch } from "radix-ui";
import { useMemo, useState, type ReactNode } from "react";
import type { ProblemSource } from "../../solver/protocol.ts";
import { useAnswer } from "../../solver/use-answer.ts";
import { ACTIVITY_LABELS } from "../../theme/colours.ts";
import { FigureBar } from "../FigureBar.tsx";
import { SUBJECT_OFF, type Case } from "../lesson.ts";
import type { Point } from "../../drawing/frame.ts";
import { Lab } from "../plane/Lab.tsx";

import { Slider } from "../Slider.tsx";
import { useModel } from "../use-model.ts";

/** A lesson's models of two variables, one at a time. */
export function CaseFigure({ cases }: { readonly cases: readonly Case[] }): ReactNode {
  const [chosen, choose] = useState(cases[0]);
  const choice = cases.length > 1 && (
    <div className="segmented lesson-cases" role="group" aria-label="Case">
      {cases.map((shown) => (
        <button key={shown.label} aria-pressed={shown === chosen} onClick={() => choose(shown)}>
          {shown.label}
        </button>
      ))}
    </div>
  );
  return (
    <>
      {choice}
      <CaseLab key={chosen.label} shown={chosen} />
    </>
  );
}

function CaseLab({ shown }: { readonly shown: Case }): ReactNode {
  const { file, caption, frame, subject, modes, showsBarrier } = shown;
  const [settings, setSettings] = useState<Pick<ProblemSource, "set">>({ set: {} });
  const [moved, onMove] = useState(shown.start);
  const [isOn, setOn] = useState(true);
  const { value: source, error } = useModel(`lessons/${file}`, settings);
  const { answer: outline, failure } = useAnswer(
    "outline",
    useMemo(() => source && { source, instance: 0 }, [source]),
  );
  const comparison = useMemo(
    () => (isOn ? undefined : { options: SUBJECT_OFF[subject], mode: modes[1] }),
    [isOn, subject, modes],
  );
  if (!source || !outline)
    return <p className="empty">{error ?? failure?.message ?? "Reading the model…"}</p>;

  const edited = withStart(source, outline.names, moved);
  return (
    <>
      <FigureBar caption={caption} work={{ source: edited, upperView: "map", lowerView: "inspector" }} />
      <Lab
        setting={{ source, instance: 0, outline, frame, subject, showsBarrier }}
        start={{ point: moved ?? outline.start, onMove }}
        comparison={comparison}
        firstMode={modes[0]}
        firstPlot={shown.showsErrors ? "Errors and μ" : "Filter"}
      >
        <label className="lesson-switch">
          <Switch.Root checked={isOn} onCheckedChange={setOn}>
            <Switch.Thumb />
          </Switch.Root>
          {subject === "boundary" ? "Barrier" : ACTIVITY_LABELS[subject]}
        </label>
        {outline.sliders.map(({ name, value, range }) => (
          <Slider
            key={name}
            label={name}
            min={range!.min}
            max={range!.max}
            value={settings.set[name] ?? value}
            onChange={(to) => setSettings({ set: { ...settings.set, [name]: to } })}
          />
        ))}
        {moved !== shown.start && (
          <button className="button quiet" onClick={() => onMove(shown.start)}>
            Reset the start
          </button>
        )}
      </Lab>
    </>
  );
}

function withStart(source: ProblemSource, names: readonly string[], start?: Point): ProblemSource {
  if (!start) return source;
  const lines = names.map((name, axis) => `let ${name} := ${start[axis]};\n`).join("");
  return { ...source, model: { ...source.model, text: `${source.model.text}\n${lines}` } };
}
