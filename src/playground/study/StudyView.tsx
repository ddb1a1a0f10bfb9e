import { useMemo, useState, type ReactNode } from "react";
import { isSolved, type Result } from "../../index.ts";
import { formatCount, MOST_STARTS } from "../../tooling/index.ts";
import { WithRun } from "../charts/WithRun.tsx";
import { FAILED_COLOUR } from "../scene/colouring.ts";
import { ramp } from "../scene/palette.ts";
import type { Run } from "../solver/run.ts";
import { useAnswer } from "../solver/use-answer.ts";
import { editSource, solve } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { setStudy } from "../state/study.ts";
import { useTheme } from "../theme/use-theme.ts";
import { formatNumber } from "../ui/format.ts";
import { NumberField } from "../ui/NumberField.tsx";
import { Plot } from "../ui/Plot.tsx";
import { marksOf, type Mark, type Marks } from "./marks.ts";
import { CHANNELS, channelsOf, quantitiesOf, type Channels, type Quantity } from "./quantities.ts";
import { Surface } from "./Surface.tsx";
import "./study.css";

const LABELS = { x: "Across", y: "Up", colour: "Colour" } as const;

/** Any two quantities of the batch against each other, coloured by a third. */
export function StudyView(): ReactNode {
  return <WithRun View={StudyOfRun} />;
}

function StudyOfRun({ run }: { run: Run }): ReactNode {
  const { problem, request, results } = run;
  const { source } = request;
  const study = usePlayground((state) => state.study);
  const { answer, isPending } = useAnswer(
    "particulars",
    useMemo(() => ({ source }), [source]),
  );
  const quantities = useMemo(
    () => (answer && !isPending ? quantitiesOf({ problem, request }, answer.columns) : undefined),
    [problem, request, answer, isPending],
  );
  const channels = useMemo(
    () => quantities && channelsOf(quantities, study, source.sweep?.length ?? 0),
    [quantities, study, source],
  );
  const shown = useMemo(
    () => channels && marksOf(results, channels, source.sweep),
    [results, channels, source],
  );
  const [hovered, setHovered] = useState<Mark>();
  const options = useMemo(() => quantities && <Choices quantities={quantities} />, [quantities]);
  if (!channels || !shown) return <p className="empty">Gathering what tells the instances apart…</p>;

  const label = `${channels.y.name} against ${channels.x.name}, coloured by ${channels.colour.name}`;
  return (
    <section className="chart study" aria-label="Study">
      <div className="study-controls">
        {CHANNELS.map((channel) => (
          <label key={channel} className="hint">
            {LABELS[channel]}
            <select
              className="field"
              value={channels[channel].key}
              onChange={({ target }) => setStudy({ [channel]: target.value })}
            >
              {options}
            </select>
          </label>
        ))}
        <StartsField />
      </div>
      <div className="chart-body">
        <Plot
          label={label}
          x={{ domain: shown.x, label: channels.x.name }}
          y={{ domain: shown.y, label: channels.y.name }}
          cover={(area) => <Surface {...{ label, shown, area }} onHover={setHovered} />}
        />
        {hovered && shown.marks.includes(hovered) && <Tip mark={hovered} {...{ channels, shown }} />}
      </div>
      <Legend {...{ run, channels, shown }} />
    </section>
  );
}

function Choices({ quantities }: { readonly quantities: readonly Quantity[] }): ReactNode {
  return [...new Set(quantities.map(({ group }) => group))].map((group) => (
    <optgroup key={group} label={group}>
      {quantities
        .filter((quantity) => quantity.group === group)
        .map(({ key, name }, i) => (
          <option key={i} value={key}>
            {name}
          </option>
        ))}
    </optgroup>
  ));
}

function StartsField(): ReactNode {
  const starts = usePlayground((state) => state.source.starts);
  return (
    <label
      className="hint"
      title="Solves each instance from this many starts, and shows the best. Enter runs it."
    >
      Starts
      <NumberField
        min={1}
        max={MOST_STARTS}
        value={starts}
        placeholder="1"
        onChange={(count) => editSource({ starts: count === 1 ? undefined : count })}
        onKeyDown={({ key }) => key === "Enter" && solve()}
      />
    </label>
  );
}

function Tip({ mark, channels, shown }: { mark: Mark; channels: Channels; shown: Marks }): ReactNode {
  const { instance, status } = mark.result;
  return (
    <div className={`chart-tip ${2 * mark.x < shown.x[0] + shown.x[1] ? "right" : "left"}`} role="tooltip">
      <b>
        Instance {instance}, {status}
      </b>
      {CHANNELS.filter((channel) => Number.isFinite(mark[channel])).map((channel) => (
        <span key={channel}>
          {channels[channel].name} {formatNumber(mark[channel])}
        </span>
      ))}
    </div>
  );
}

function Legend({ run, channels, shown }: { run: Run; channels: Channels; shown: Marks }): ReactNode {
  const theme = useTheme();
  const stops = [0, 0.25, 0.5, 0.75, 1].map((share) => ramp(theme, share));
  const failed = shown.marks.filter(({ result }) => !isSolved(result.status)).length;
  const leftOut = run.results.length - shown.marks.length;
  const { sweep, samples = 1 } = run.request.source;
  const isAsFirst = ({ variables }: Result): boolean =>
    variables.every((value, j) => value === run.results[0].variables[j]);
  const isUnchanged = sweep && samples === 1 && run.phase === "done" && run.results.every(isAsFirst);
  return (
    <div className="chart-legend hint">
      {shown.marks.length > failed && (
        <span className="chip">
          {channels.colour.name} {formatNumber(shown.colours.low, 4)}
          <span className="study-ramp" style={{ background: `linear-gradient(to right, ${stops})` }} />
          {formatNumber(shown.colours.high, 4)}
        </span>
      )}
      {failed > 0 && (
        <span className="chip">
          <span className="swatch" style={{ background: FAILED_COLOUR }} /> {formatCount(failed)} failed
        </span>
      )}
      {leftOut > 0 && <span>{formatCount(leftOut)} without a value are left out.</span>}
      {isUnchanged && (
        <span>Nothing changes for one instance a point. The field beside Run asks for more.</span>
      )}
      {run.total === 1 && (
        <span>A study needs many instances: sweep a slider with the button beside it.</span>
      )}
    </div>
  );
}
