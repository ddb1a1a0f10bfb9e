import { Fragment, useMemo, type MouseEvent, type ReactNode } from "react";
import { BRANCHES, type Branch, type TableRow } from "../../../index.ts";
import type { Steps } from "../../inspector/IterationTable.tsx";
import { BRANCH_COLOURS } from "../../theme/colours.ts";
import { BranchChip } from "../../ui/BranchChip.tsx";

interface BranchLanesProps extends Steps<TableRow> {
  readonly counts: Readonly<Record<Branch, number>>;
}

/** A lane for each branch that the solve took, from its first row to its last. A click picks a row. */
export function BranchLanes({ records, current, onSelect, counts }: BranchLanesProps): ReactNode {
  const lanes = useMemo(
    () =>
      BRANCHES.filter((branch) => counts[branch] > 0).map((branch) => ({
        branch,
        path: pathOf(records, branch),
      })),
    [records, counts],
  );
  if (lanes.length === 0) {
    return (
      <p className="log-lanes-none hint">
        No row shows a branch: all are plain steps. <BranchChip activity="newton" />
      </p>
    );
  }

  function pick({ clientX, currentTarget }: MouseEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    const position = Math.floor(((clientX - left) / width) * records.length);
    onSelect(Math.max(0, Math.min(records.length - 1, position)));
  }

  return (
    <div className="log-lanes" role="group" aria-label="Rows by branch">
      {lanes.map(({ branch, path }) => (
        <Fragment key={branch}>
          <BranchChip activity={branch} count={counts[branch]} />
          <svg viewBox={`0 0 ${records.length} 1`} preserveAspectRatio="none" aria-hidden onClick={pick}>
            <path d={path} fill={BRANCH_COLOURS[branch]} stroke={BRANCH_COLOURS[branch]} />
            <path className="now" d={`M${current + 0.5} 0v1`} />
          </svg>
        </Fragment>
      ))}
    </div>
  );
}

/** A box for each stretch of rows that take the branch. */
function pathOf(rows: readonly TableRow[], branch: Branch): string {
  const takes = (position: number): boolean => rows[position]?.branches.includes(branch) ?? false;
  const edges = rows.map((_, i) =>
    takes(i) ? `${takes(i - 1) ? "" : `M${i} 1V0`}${takes(i + 1) ? "" : `H${i + 1}V1z`}` : "",
  );
  return edges.join("");
}
