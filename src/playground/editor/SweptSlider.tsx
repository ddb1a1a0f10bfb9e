import { X } from "lucide-react";
import type { KeyboardEvent, ReactNode } from "react";
import type { Axis } from "../../index.ts";
import { setSweep } from "../state/study.ts";

const FIELDS = { from: "From", to: "To", count: "Points" } as const;

/** Stands in for the slider of a parameter that is swept. */
export function SweptSlider({
  axis,
  sweep,
}: {
  readonly axis: Axis;
  readonly sweep: readonly Axis[];
}): ReactNode {
  const field = (name: keyof typeof FIELDS): ReactNode => {
    const take = (input: HTMLInputElement): void => {
      if (!input.checkValidity()) input.value = `${axis[name]}`;
      else if (input.valueAsNumber !== axis[name])
        setSweep(sweep.map((other) => (other === axis ? { ...axis, [name]: input.valueAsNumber } : other)));
    };
    return (
      <input
        key={axis[name]}
        className="field"
        type="number"
        required
        aria-label={`${FIELDS[name]}, in the sweep of ${axis.name}`}
        defaultValue={axis[name]}
        {...(name === "count" ? { min: 2 } : { step: "any" })}
        onBlur={({ target }) => take(target)}
        onKeyDown={({ key, currentTarget }: KeyboardEvent<HTMLInputElement>) =>
          key === "Enter" && take(currentTarget)
        }
      />
    );
  };
  return (
    <div className="slider">
      <code>{axis.name}</code>
      <span className="swept hint">
        {field("from")} <span>to</span> {field("to")} <span>in</span> {field("count")} <span>points</span>
      </span>
      <button
        className="button quiet icon"
        aria-label={`Stop sweeping ${axis.name}`}
        title="Back to one value"
        onClick={() => setSweep(sweep.filter((other) => other !== axis))}
      >
        <X />
      </button>
    </div>
  );
}
