import { useId, type ComponentType, type ReactNode } from "react";
import type { ProblemSummary } from "../solver/protocol.ts";
import { firstPicture } from "../state/first-picture.ts";
import { isOutOfDate, usePlayground } from "../state/store.ts";
import type { Work } from "../storage/work.ts";
import { deferred } from "../ui/Deferred.tsx";
import { TabList, TabPanel } from "../ui/Tabs.tsx";
import { Headline, Tally } from "./Status.tsx";
import "./out-of-date.css";

interface View<Name> {
  readonly name: Name;
  readonly label: string;
  readonly Content: ComponentType;
  /** Leaves the view out for problems that it cannot show. */
  readonly fits?: (problem: ProblemSummary) => boolean;
}

const UPPER: readonly View<Work["upperView"]>[] = [
  {
    name: "scene",
    label: "Scene",
    Content: deferred(async () => (await import("../scene/SceneView.tsx")).SceneView),
  },
  {
    name: "map",
    label: "Map",
    Content: deferred(async () => (await import("../lessons/plane/MapView.tsx")).MapView),
    fits: ({ variables, hasScript }) => variables.length === 2 && !hasScript,
  },
  {
    name: "study",
    label: "Study",
    Content: deferred(async () => (await import("../study/StudyView.tsx")).StudyView),
  },
  {
    name: "compiled",
    label: "Compiled",
    Content: deferred(async () => (await import("../compiled/CompiledView.tsx")).CompiledView),
  },
];

const LOWER: readonly View<Work["lowerView"]>[] = [
  {
    name: "batch",
    label: "Batch",
    Content: deferred(() =>
      firstPicture.then(async () => (await import("../charts/BatchView.tsx")).BatchView),
    ),
  },
  {
    name: "phases",
    label: "Phases",
    Content: deferred(async () => (await import("../charts/PhaseView.tsx")).PhaseView),
  },
  {
    name: "race",
    label: "Race",
    Content: deferred(async () => (await import("../charts/RaceView.tsx")).RaceView),
    fits: ({ hasScript }) => !hasScript,
  },
  {
    name: "instances",
    label: "Instances",
    Content: deferred(async () => (await import("../charts/InstanceTable.tsx")).InstanceTable),
  },
  {
    name: "inspector",
    label: "Inspector",
    Content: deferred(async () => (await import("../inspector/Inspector.tsx")).Inspector),
  },
  {
    name: "output",
    label: "Output",
    Content: deferred(async () => (await import("../flight/OutputView.tsx")).OutputView),
    fits: ({ prints }) => prints,
  },
];

export function UpperCard(): ReactNode {
  return (
    <ViewCard field="upperView" label="Views of the problem" views={UPPER} aside={<Tally />}>
      <Headline />
    </ViewCard>
  );
}

export function LowerCard(): ReactNode {
  const isMarked = usePlayground((state) => isOutOfDate(state) && !state.isCompiling);
  const mark = isMarked && <span className="out-of-date">Out of date</span>;
  return <ViewCard field="lowerView" label="Views of the batch" views={LOWER} aside={mark} />;
}

interface ViewCardProps {
  readonly field: "upperView" | "lowerView";
  readonly label: string;
  readonly views: readonly View<string>[];
  readonly aside?: ReactNode;
  readonly children?: ReactNode;
}

function ViewCard({ field, label, views, aside, children }: ViewCardProps): ReactNode {
  const chosen = usePlayground((state) => state[field]);
  const problem = usePlayground((state) => state.run?.problem);
  const shown = views.filter(({ fits }) => !fits || (problem && fits(problem)));
  const { name, Content } = shown.find((view) => view.name === chosen) ?? shown[0];
  const isOld = usePlayground(isOutOfDate);
  const group = useId();
  return (
    <div className={`card ${field === "upperView" ? "upper" : "lower"}-card`} data-out-of-date={isOld}>
      <div className="card-bar">
        <TabList
          group={group}
          value={name}
          label={label}
          tabs={shown.map((view) => ({ value: view.name, label: view.label }))}
          onChange={(to) => usePlayground.setState({ [field]: to })}
        />
        {aside}
      </div>
      {children}
      <TabPanel key={name} group={group} value={name} className="card-body" data-view={name}>
        <Content />
      </TabPanel>
    </div>
  );
}
