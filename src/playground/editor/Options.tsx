import { X } from "lucide-react";
import { useId, useState, type ReactNode } from "react";
import type { InputError } from "../../index.ts";
import { OPTION_GROUPS, parseOptions, type Batching, type OptionSpec } from "../../tooling/index.ts";
import { changeWork, editSource, solve } from "../state/actions.ts";
import { usePlayground } from "../state/store.ts";
import { formatNumber } from "../ui/format.ts";
import { NumberField } from "../ui/NumberField.tsx";
import { settingsOf } from "./settings.ts";

export function Options(): ReactNode {
  const [search, setSearch] = useState("");
  const matches = ([name, { description }]: [string, OptionSpec]): boolean =>
    `${name} ${description}`.toLowerCase().includes(search.trim().toLowerCase());
  const groups = Object.entries(OPTION_GROUPS)
    .map(([title, specs]) => ({ title, specs: Object.entries(specs).filter(matches) }))
    .filter(({ specs }) => specs.length > 0);
  return (
    <div
      className="options"
      onKeyDown={({ key, target }) =>
        key === "Enter" && target instanceof HTMLInputElement && target.type !== "search" && solve()
      }
    >
      <h2>The batch</h2>
      <BatchSettings />
      <h2>
        IPOPT's options
        <input
          className="field"
          type="search"
          aria-label="Find an option"
          placeholder="Find an option"
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      </h2>
      {groups.map(({ title, specs }) => (
        <section key={title}>
          <h3>{title}</h3>
          {specs.map(([name, spec]) => (
            <OptionRow key={name} name={name} spec={spec} />
          ))}
        </section>
      ))}
      {groups.length === 0 && <p className="hint">No option has that in its name or meaning.</p>}
      <WhatIsSet />
    </div>
  );
}

/** It stands under the list, so that the fields keep their places as it grows. */
function WhatIsSet(): ReactNode {
  const state = usePlayground();
  const settings = settingsOf(state);
  const written = Object.entries(state.run?.problem.modelOptions ?? {}).filter(
    ([name]) => !Object.hasOwn(state.source.options, name),
  );
  if (settings.length + written.length === 0) return null;
  return (
    <div className="options-set" role="group" aria-label="What is set">
      {settings.map(({ text, reset }) => (
        <button key={text} className="button" title="Reset" onClick={() => changeWork(reset)}>
          <code>{text}</code> <X />
        </button>
      ))}
      {written.length > 0 && (
        <span className="hint">
          The text sets <code>{written.map((pair) => pair.join(" ")).join(", ")}</code>
        </span>
      )}
    </div>
  );
}

interface RowProps {
  readonly label: ReactNode;
  readonly meaning: string;
  readonly isSet: boolean;
  readonly error?: string;
  readonly children: (field: { id: string; "aria-describedby": string }) => ReactNode;
}

function Row({ label, meaning, isSet, error, children }: RowProps): ReactNode {
  const id = useId();
  return (
    <div className="option" data-set={isSet}>
      <label htmlFor={id}>{label}</label>
      {children({ id, "aria-describedby": `${id}-meaning` })}
      <p className="hint" id={`${id}-meaning`}>
        {meaning} {error && <strong role="alert">{error}</strong>}
      </p>
    </div>
  );
}

function BatchSettings(): ReactNode {
  const { slots, batching, source, run } = usePlayground();
  return (
    <>
      <Row
        label="Slots"
        isSet={slots !== undefined}
        meaning="How many instances are in the solver at once. Results do not depend on it."
      >
        {(field) => (
          <NumberField
            {...field}
            min={1}
            value={slots}
            placeholder={`${run?.slots || "automatic"}`}
            onChange={(slots) => changeWork({ slots })}
          />
        )}
      </Row>
      <Row
        label="Batching"
        isSet={batching !== "iteration"}
        meaning="A finished slot takes the next instance at once (iteration), or waits for the slowest (solve)."
      >
        {(field) => (
          <select
            {...field}
            className="field"
            value={batching}
            onChange={({ target }) => changeWork({ batching: target.value as Batching })}
          >
            <option>iteration</option>
            <option>solve</option>
          </select>
        )}
      </Row>
      <Row label="Seed" isSet={source.seed !== undefined} meaning="Decides the model's random draws.">
        {(field) => (
          <NumberField
            {...field}
            min={0}
            value={source.seed}
            placeholder="0"
            onChange={(seed) => editSource({ seed })}
          />
        )}
      </Row>
    </>
  );
}

function OptionRow({ name, spec }: { readonly name: string; readonly spec: OptionSpec }): ReactNode {
  const value = usePlayground(({ source }) => source.options[name] ?? "");
  const written = usePlayground(({ run }) => run?.problem.modelOptions[name]);
  const usual = written ?? describeDefault(spec);
  const error = value === "" ? undefined : faultOf(name, value);

  function change({ target }: { target: { value: string } }): void {
    const entries = Object.entries({ ...usePlayground.getState().source.options, [name]: target.value });
    editSource({ options: Object.fromEntries(entries.filter(([, text]) => text !== "")) });
  }

  return (
    <Row
      label={<code>{name}</code>}
      meaning={spec.description}
      isSet={value !== "" || written !== undefined}
      error={error}
    >
      {(field) =>
        spec.type === "choice" ? (
          <select {...field} className="field" value={value} onChange={change}>
            <option value="">
              {usual} ({written ? "the text" : "default"})
            </option>
            {spec.choices.map((choice) => (
              <option key={choice}>{choice}</option>
            ))}
          </select>
        ) : (
          <input
            {...field}
            className="field"
            value={value}
            placeholder={usual}
            aria-invalid={Boolean(error)}
            onChange={change}
          />
        )
      }
    </Row>
  );
}

function describeDefault({ default: value }: OptionSpec): string {
  if (typeof value !== "object") return typeof value === "number" ? formatNumber(value) : value;
  return `${value.factor === 1 ? "" : `${value.factor} `}ε${value.power === 1 ? "" : `^${value.power}`}`;
}

function faultOf(name: string, value: string | number): string | undefined {
  try {
    parseOptions({ [name]: value });
  } catch (error) {
    return (error as InputError).reason;
  }
}
