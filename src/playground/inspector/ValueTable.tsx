import { useMemo, useState, type ReactNode } from "react";
import type { Named } from "../../tooling/index.ts";
import { formatToFit } from "../ui/format.ts";
import { useWindowOf } from "../ui/use-window-of.ts";

interface ValueTableProps {
  /** In the plural, as in "variables". */
  readonly noun: string;
  readonly names: readonly Named[];
  /** By heading, a number for each name. */
  readonly columns: Readonly<Record<string, ArrayLike<number>>>;
}

export function ValueTable({ noun, names, columns }: ValueTableProps): ReactNode {
  const [search, setSearch] = useState("");
  const found = useMemo(
    () => [...names.keys()].filter((i) => names[i].name.includes(search.trim())),
    [names, search],
  );
  const { ref, rows, before, after, rowHeight } = useWindowOf(found.length, 1.75);
  return (
    <div className="value-table" ref={ref} role="group" aria-label={`The ${noun}`} tabIndex={0}>
      <table className="data-table" aria-rowcount={found.length + 1}>
        <thead>
          <tr>
            <th className="text">
              <span className="visually-hidden">Name</span>
              <input
                type="search"
                aria-label={`Find ${noun}`}
                placeholder={`${noun}…`}
                value={search}
                onChange={({ target }) => setSearch(target.value)}
              />
            </th>
            {Object.keys(columns).map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          <tr aria-hidden style={{ height: before }} />
          {rows.map((row) => (
            <tr key={row} style={{ height: rowHeight }} aria-rowindex={row + 2}>
              <th className="text" scope="row" title={names[found[row]].name}>
                <code>{names[found[row]].name}</code>
              </th>
              {Object.entries(columns).map(([heading, values]) => (
                <td key={heading} title={`${values[found[row]]}`}>
                  {formatToFit(values[found[row]], 6, 9)}
                </td>
              ))}
            </tr>
          ))}
          <tr aria-hidden style={{ height: after }} />
        </tbody>
      </table>
    </div>
  );
}
