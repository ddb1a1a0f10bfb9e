import { useEffect, useMemo, useRef, useState, type PointerEvent, type ReactNode } from "react";
import { counted, formatCount } from "../../tooling/index.ts";
import type { Answer } from "../solver/use-answer.ts";
import { themeColour, useTheme } from "../theme/use-theme.ts";
import { useSize } from "../ui/use-size.ts";

type Kkt = Answer<"compilation">["kkt"];

/** The KKT matrix in pivot order, with the entries that its factorisation fills in. */
export function KktPattern({ kkt }: { readonly kkt: Kkt }): ReactNode {
  const [frame, { width, height }] = useSize();
  const canvas = useRef<HTMLCanvasElement>(null);
  const [pointed, setPointed] = useState<string>();
  const theme = useTheme();
  const side = Math.min(width, height);
  const pixels = Math.round(side * devicePixelRatio);
  const fill = useMemo(() => kkt.isFill.reduce((total, isFill) => total + isFill, 0), [kkt]);
  useEffect(() => {
    if (pixels > 0) paint(canvas.current!.getContext("2d")!, kkt, pixels);
  }, [kkt, pixels, theme]);

  function point({ nativeEvent: { offsetX, offsetY } }: PointerEvent): void {
    const nameAt = (offset: number): string =>
      kkt.names[Math.min(kkt.size - 1, Math.max(0, Math.floor((offset / side) * kkt.size)))];
    setPointed(`Row ${nameAt(offsetY)}, column ${nameAt(offsetX)}`);
  }

  const work = `${counted(kkt.multiplyAdds, "multiply-add")} in ${counted(kkt.rounds, "round")}`;
  return (
    <section className="kkt">
      <header>
        <h2 className="caption">
          KKT matrix <span className="hint">{counted(kkt.size, "row")}, in pivot order</span>
        </h2>
      </header>
      <div ref={frame} className="kkt-frame">
        <canvas
          ref={canvas}
          role="img"
          aria-label="The pattern of the KKT matrix and its fill"
          width={pixels}
          height={pixels}
          style={{ width: side, height: side }}
          onPointerMove={point}
          onPointerLeave={() => setPointed(undefined)}
        />
      </div>
      <p className="kkt-legend">
        <span className="chip">
          <span className="swatch" style={{ background: "var(--data)" }} /> entries{" "}
          <b>{formatCount(kkt.rows.length - fill)}</b>
        </span>
        <span className="chip">
          <span className="swatch" style={{ background: "var(--selection)" }} /> fill in L{" "}
          <b>{formatCount(fill)}</b>
        </span>
      </p>
      <p className="hint">{pointed ?? work}</p>
    </section>
  );
}

/** The matrix's own entries on both sides of the diagonal, and the fill below it, where L is. */
function paint(
  context: CanvasRenderingContext2D,
  { size, rows, columns, isFill }: Kkt,
  pixels: number,
): void {
  const step = pixels / size;
  const dot = Math.max(1.25, step > 5 ? step - 1 : step);
  context.clearRect(0, 0, pixels, pixels);
  const place = (row: number, column: number): void => context.fillRect(column * step, row * step, dot, dot);
  context.fillStyle = themeColour("--selection");
  rows.forEach((row, i) => isFill[i] && place(row, columns[i]));
  context.fillStyle = themeColour("--data");
  rows.forEach((row, i) => {
    if (isFill[i]) return;
    place(row, columns[i]);
    place(columns[i], row);
  });
}
