import { useEffect, useState, type ReactNode } from "react";
import { counted } from "../../tooling/index.ts";
import { formatShare } from "../charts/format.ts";
import type { Answer } from "../solver/use-answer.ts";
import { markSource } from "../state/pointer.ts";

type Compilation = Answer<"compilation">;

interface WorkSharesProps extends Pick<Compilation, "workload" | "layers"> {
  /** The editor holds the text that these came from. */
  readonly isLinked: boolean;
}

const WAYS = [
  { way: "generated", label: "code", colour: "var(--data)" },
  { way: "summed", label: "table sums", colour: "var(--border-strong)" },
  { way: "interpreted", label: "interpreted", colour: "var(--selection)" },
] as const;
/** Deeper models show several layers in a bar. */
const MOST_BARS = 16;
const MOST_MARKS = 200;

/** What evaluates the model's functions and derivatives on a GPU, and the layers of its shared expressions. */
export function WorkShares({ workload, layers, isLinked }: WorkSharesProps): ReactNode {
  const total = WAYS.reduce((sum, { way }) => sum + workload[way], 0);
  return (
    <section className="work-shares">
      <header>
        <h2 className="caption">
          Values and derivatives <span className="hint">{counted(total, "operation")}</span>
        </h2>
      </header>
      <div className="share-bar">
        {WAYS.map(({ way, colour }) => (
          <span key={way} style={{ flexGrow: workload[way], background: colour }} />
        ))}
      </div>
      <p className="share-legend">
        {WAYS.map(({ way, label, colour }) => (
          <span key={way} className="chip">
            <span className="swatch" style={{ background: colour }} /> {label}{" "}
            <b>{formatShare(workload[way] / Math.max(1, total))}</b>
          </span>
        ))}
      </p>
      {layers.length > 0 && <Layers layers={layers} isLinked={isLinked} />}
    </section>
  );
}

/** A bar for each layer, as high as it has expressions. It marks their lines in the editor. */
function Layers({ layers, isLinked }: Omit<WorkSharesProps, "workload">): ReactNode {
  const [pointed, setPointed] = useState<number>();
  const width = Math.ceil(layers.length / MOST_BARS);
  const bars = Array.from({ length: Math.ceil(layers.length / width) }, (_, bar) => {
    const own = layers.slice(bar * width, (bar + 1) * width);
    const [first, expressions] = [bar * width + 1, own.reduce((sum, layer) => sum + layer.expressions, 0)];
    const name = own.length > 1 ? `Layers ${first}–${first + own.length - 1}` : `Layer ${first}`;
    return { own, expressions, label: `${name}: ${counted(expressions, "expression")}` };
  });
  const highest = Math.max(...bars.map(({ expressions }) => expressions));
  const all = bars.reduce((sum, { expressions }) => sum + expressions, 0);
  useEffect(() => () => markSource([]), [isLinked]);

  function point(bar?: number): void {
    setPointed(bar);
    const marked = bar !== undefined && isLinked ? bars[bar].own.flatMap(({ spans }) => spans) : [];
    markSource(
      [...new Map(marked.map((span) => [`${span.line} ${span.file}`, span])).values()].slice(0, MOST_MARKS),
    );
  }

  return (
    <div className="layers">
      <h2 className="caption">{counted(layers.length, "layer")}</h2>
      <div
        className="layer-bars"
        role="group"
        aria-label="Layers of shared expressions"
        onPointerLeave={() => point()}
      >
        {bars.map(({ expressions, label }, bar) => (
          <span
            key={bar}
            role="img"
            aria-label={label}
            tabIndex={0}
            onPointerEnter={() => point(bar)}
            onFocus={() => point(bar)}
            onBlur={() => point()}
          >
            <span style={{ height: `${(100 * expressions) / highest}%` }} />
          </span>
        ))}
      </div>
      <p className="hint">{bars[pointed ?? -1]?.label ?? counted(all, "shared expression")}</p>
    </div>
  );
}
