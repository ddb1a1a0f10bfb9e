import { RotateCcw } from "lucide-react";
import type { ReactNode } from "react";
import type { Parameter } from "../../tooling/index.ts";
import { resetParameters, setParameters } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { formatNumber } from "../ui/format.ts";

const MOST_SLIDERS = 24;

/** A slider for each bounded parameter, and the way back from whatever else was set, as by a drag. */
export function Sliders(): ReactNode {
  const parameters = usePlayground((state) => state.run?.problem.parameters);
  const set = usePlayground((state) => state.source.set);
  const sliders = (parameters ?? [])
    .filter(({ range, source }) => range && source === "value")
    .slice(0, MOST_SLIDERS);
  const others = Object.keys(set).filter((name) => !sliders.some((slider) => slider.name === name));
  const showsOthers = usePlayground(({ run, failure }) => Boolean(run ?? failure)) && others.length > 0;
  if (sliders.length === 0 && !showsOthers) return null;
  return (
    <section className="sliders" aria-label="Parameters">
      {sliders.map((parameter) => (
        <Slider
          key={parameter.name}
          {...parameter}
          value={Object.hasOwn(set, parameter.name) ? set[parameter.name] : parameter.value}
        />
      ))}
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

function Slider({ name, value, range }: Parameter): ReactNode {
  const { min, max, integer } = range!;
  // A power of ten that gives between 100 and 1,000 steps.
  const step = integer ? 1 : 10 ** Math.floor(Math.log10((max - min) / 100));
  return (
    <label className="slider">
      <code>{name}</code>
      <input
        type="range"
        aria-label={name}
        {...{ min, max, step, value }}
        onChange={({ target }) => setParameters({ [name]: target.valueAsNumber })}
      />
      <span>{formatNumber(value, 4)}</span>
    </label>
  );
}
