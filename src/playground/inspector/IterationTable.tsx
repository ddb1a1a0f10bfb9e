import { useId, useState, type KeyboardEvent, type ReactNode } from "react";
import type { IterationRecord, TableRow } from "../../index.ts";
import { BranchChip } from "../ui/BranchChip.tsx";
import { rowAfterKey, useWindowOf } from "../ui/use-window-of.ts";
import { COLUMNS, type Column } from "./columns.ts";
import "./inspector.css";

/** A solve's records, and the position among them at which the reader stands. */
export interface Steps<Row extends TableRow = IterationRecord> {
  readonly records: readonly Row[];
  readonly current: number;
  readonly onSelect: (position: number) => void;
}

/** IPOPT's table, which fills its parent. A heading explains its column under the pointer or the focus. */
export function IterationTable({ records, current, onSelect }: Steps<TableRow>): ReactNode {
  const { ref, rows, before, after, rowHeight } = useWindowOf(records.length, 1.75, current);
  const [explained, explain] = useState<Column>();
  const tip = useId();

  function move(event: KeyboardEvent): void {
    if (event.key === "Escape") explain(undefined);
    const position = rowAfterKey(event.key, current, records.length);
    if (position === undefined) return;
    event.preventDefault();
    onSelect(position);
  }

  return (
    <div className="iteration-table">
      <div ref={ref} role="group" aria-label="IPOPT's table" tabIndex={0} onKeyDown={move}>
        <table className="data-table" aria-rowcount={records.length + 1}>
          <thead onPointerLeave={() => explain(undefined)} onBlur={() => explain(undefined)}>
            <tr>
              {COLUMNS.map((column) => (
                <th key={column.heading} onPointerEnter={() => explain(column)}>
                  <button
                    aria-describedby={column === explained ? tip : undefined}
                    onFocus={() => explain(column)}
                    onClick={() => explain(column)}
                  >
                    {column.heading}
                  </button>
                </th>
              ))}
              <th className="text">
                <span className="visually-hidden">Branches</span>
              </th>
            </tr>
          </thead>
          <tbody>
            <tr aria-hidden style={{ height: before }} />
            {rows.map((position) => (
              <tr
                key={position}
                style={{ height: rowHeight }}
                aria-rowindex={position + 2}
                aria-current={position === current}
                onClick={() => onSelect(position)}
              >
                {COLUMNS.map(({ heading, meaning, text }) => (
                  <td key={heading} title={meaning}>
                    {text(records[position])}
                  </td>
                ))}
                <td className="text">
                  {records[position].branches.map((branch) => (
                    <BranchChip key={branch} activity={branch} compact />
                  ))}
                </td>
              </tr>
            ))}
            <tr aria-hidden style={{ height: after }} />
          </tbody>
        </table>
      </div>
      {explained && (
        <p id={tip} role="tooltip">
          <code>{explained.heading}</code> {explained.meaning}
        </p>
      )}
    </div>
  );
}
