import { useMemo, useState } from "react";
import { isSolved } from "../../index.ts";
import type { Run } from "../solver/run.ts";
import { usePlayground } from "../state/store.ts";
import { useTheme } from "../theme/use-theme.ts";
import { colourResults, type Legend } from "./colouring.ts";
import type { SceneLayout } from "../drawing/layout.ts";
import { readPalette, type Palette } from "./palette.ts";
import { listShown, type Shown } from "./shown.ts";

/** All that a picture of the batch is made from. */
export interface Cast {
  readonly layout: SceneLayout;
  readonly palette: Palette;
  readonly legend: Legend;
  readonly shown: readonly Shown[];
  readonly selected?: Shown;
  /** How many instances get their solids, where that is not the usual number. */
  readonly solids?: number;
}

const NO_ROWS: Run["rows"] = [];

export function useCast(run: Run): Cast {
  const { rows, results, resultOf, problem } = run;
  const theme = useTheme();
  const brush = usePlayground((state) => state.brush);
  const colourBy = usePlayground((state) => state.colourBy);
  const selection = usePlayground((state) => state.selection);
  const inspected = usePlayground((state) => state.inspected);
  const earlier = useEarlierRows(run);

  const palette = useMemo(() => readPalette(theme), [theme]);
  const colouring = useMemo(() => colourResults(results, colourBy, theme), [results, colourBy, theme]);
  const shown = useMemo(
    () => listShown({ rows, resultOf, problem }, earlier, brush, colouring, palette),
    [rows, resultOf, problem, earlier, brush, colouring, palette],
  );
  const row = selection === undefined ? undefined : (inspected?.row ?? rows[selection] ?? earlier[selection]);
  const status = selection === undefined ? undefined : resultOf[selection]?.status;
  const hasFailed = status && !isSolved(status);
  const selected = useMemo(
    (): Shown | undefined =>
      row && {
        instance: selection!,
        row,
        colour: palette.selection,
        opacity: 1,
        standing: "finished",
        hasFailed,
      },
    [row, selection, palette, hasFailed],
  );
  return { layout: problem.layout, palette, legend: colouring.legend, shown, selected };
}

/** While a parameter is being moved, the last answers stay in sight until new ones replace them. */
function useEarlierRows(run: Run): Run["rows"] {
  const [memory, setMemory] = useState({ run, rows: NO_ROWS });
  if (memory.run !== run) {
    const last = memory.run;
    const rowsOfLast = (): Run["rows"] => Array.from(last.rows, (row, i) => row ?? memory.rows[i]);
    const rows = run.id === last.id ? memory.rows : isAlike(run, last) ? rowsOfLast() : NO_ROWS;
    setMemory({ run, rows });
  }
  return memory.run.id === run.id && run.phase === "running" ? memory.rows : NO_ROWS;
}

function isAlike({ problem: a, request }: Run, { problem: b, request: last }: Run): boolean {
  const sameRows = a.count === b.count && a.layout.guesses[0]?.length === b.layout.guesses[0]?.length;
  return sameRows && request.source.model === last.source.model;
}
