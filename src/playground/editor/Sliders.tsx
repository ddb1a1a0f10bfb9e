import { ChartSpline, RotateCcw } from "lucide-react";
import { useState, type KeyboardEvent, type ReactNode } from "react";
import { hasTable } from "../solver/files.ts";
import { resetParameters, setParameters } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { addSweep, MOST_AXES } from "../state/study.ts";
import { formatNumber } from "../ui/format.ts";
import { clampTo, snap, stepFrom } from "./slider-steps.ts";
import { SweptSlider } from "./SweptSlider.tsx";
import { useSliders, type SliderState } from "./use-sliders.ts";

const WAYS: Readonly<Partial<Record<string, number>>> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
};

/** A slider for each bounded parameter, and the way back from whatever else was set, as by a drag. */
export function Sliders(): ReactNode {
  const sliders = useSliders();
  const set = usePlayground((state) => state.source.set);
  const sweep = usePlayground((state) => state.source.sweep) ?? [];
  const canSweep = usePlayground(({ source }) => !hasTable(source)) && sweep.length < MOST_AXES;
  // A sweep of a name that the text has lost stays in sight, so that it can be ended.
  const names = [...new Set([...sweep, ...sliders].map(({ name }) => name))];
  const others = Object.keys(set).filter((name) => !names.includes(name));
  const showsOthers = usePlayground(({ run, failure }) => Boolean(run ?? failure)) && others.length > 0;
  if (names.length === 0 && !showsOthers) return null;
  return (
    <section className="sliders" aria-label="Parameters">
      {names.map((name) => {
        const axis = sweep.find((swept) => swept.name === name);
        if (axis) return <SweptSlider key={name} {...{ axis, sweep }} />;
        return (
          <Slider key={name} slider={sliders.find((slider) => slider.name === name)!} canSweep={canSweep} />
        );
      })}
      {showsOthers && (
        <div className="overrides">
          <code>{others.map((name) => `${name} = ${formatNumber(set[name], 3)}`).join(", ")}</code>
          <button
            className="button quiet"
            title="Use the values in the text"
            onClick={() => resetParameters(others)}
          >
            <RotateCcw /> Reset
          </button>
        </div>
      )}
    </section>
  );
}

function Slider({
  slider,
  canSweep,
}: {
  readonly slider: SliderState;
  readonly canSweep: boolean;
}): ReactNode {
  const { name, range, value, written, isSet } = slider;
  const { min, max, integer } = range;
  const step = integer ? 1 : "any";
  const [typed, setTyped] = useState<string>();
  const isAllowed = (number: number): boolean => clampTo(range, number) === number;

  function set(number: number): void {
    if (number !== value && !Number.isNaN(number)) setParameters({ [name]: number });
  }

  function onKeyDown(event: KeyboardEvent): void {
    const way = WAYS[event.key];
    if (!way) return;
    event.preventDefault();
    set(stepFrom(slider, value, way));
  }

  function finishTyping(): void {
    if (typed) set(clampTo(range, Number(typed)));
    setTyped(undefined);
  }

  return (
    <div className="slider">
      <code>{name}</code>
      <input
        type="range"
        aria-label={name}
        {...{ min, max, step, value, onKeyDown }}
        onChange={({ target }) => set(snap(slider, target.valueAsNumber))}
      />
      <input
        className="field"
        type="number"
        aria-label={`Value of ${name}`}
        title={`From ${formatNumber(min)} to ${formatNumber(max)}`}
        {...{ min, max, step }}
        value={typed ?? formatNumber(value, integer ? 15 : 6)}
        aria-invalid={Boolean(typed) && !isAllowed(Number(typed))}
        onChange={({ target }) => {
          setTyped(target.value);
          if (isAllowed(target.valueAsNumber)) set(target.valueAsNumber);
        }}
        onKeyDown={({ key }) => key === "Enter" && finishTyping()}
        onBlur={finishTyping}
      />
      <button
        className="button quiet icon"
        aria-label={`Reset ${name}`}
        title="Use the value in the text"
        disabled={!isSet || value === written}
        onClick={() => resetParameters([name], written)}
      >
        <RotateCcw />
      </button>
      <button
        className="button quiet icon"
        aria-label={`Sweep ${name}`}
        title={
          slider.shapesModel ? "It shapes the model, so it cannot be swept" : "Solve for its whole range"
        }
        disabled={!canSweep || slider.shapesModel}
        onClick={() => addSweep(name, range)}
      >
        <ChartSpline />
      </button>
    </div>
  );
}
