import { zipSync, strToU8 } from "fflate";
import type { ReactNode } from "react";
import type { ExportFormat } from "../../browser.ts";
import { counted, formatCount } from "../../tooling/index.ts";
import { useInspectedStep } from "../flight/use-inspected-step.ts";
import { solver } from "../solver/client.ts";
import { alone } from "../solver/processors.ts";
import type { Run } from "../solver/run.ts";
import type { TraceRequest } from "../solver/trace.ts";
import { focusedResult } from "../state/focus.ts";
import { notifyError } from "../state/notices.ts";
import { isOutOfDate, usePlayground } from "../state/store.ts";
import { settingsNote } from "../storage/settings-note.ts";
import { download, stemOf } from "../storage/download.ts";
import { PopupItem } from "../ui/Popup.tsx";

const FORMATS: readonly { format: ExportFormat; title: string; detail: string }[] = [
  { format: "csv", title: "CSV", detail: "A row for each instance, for a spreadsheet" },
  { format: "jsonl", title: "JSON lines", detail: "With variables and duals by name" },
  { format: "npz", title: "NumPy .npz", detail: "Arrays for numpy.load" },
];

export function ExportMenu(): ReactNode {
  const run = usePlayground((state) => state.run);
  const instance = usePlayground((state) => state.selection ?? focusedResult(state)?.instance ?? 0);
  const { isScript, flown } = useInspectedStep(instance);
  const showsScene = usePlayground((state) => state.upperView === "scene");
  const isOld = usePlayground(isOutOfDate);
  const source = usePlayground((state) => state.source);
  const { model, files } = source;
  const count = run?.results.length ?? 0;
  const stem = stemOf(model.name);
  const item = (
    title: string,
    detail: string,
    isReady: boolean,
    save: (run: Run) => Promise<void>,
  ): ReactNode => (
    <PopupItem
      key={title}
      {...{ title, detail }}
      disabled={!run || isOld || !isReady}
      onSelect={() => save(run!).catch(notifyError)}
    />
  );
  return (
    <>
      <h2>
        {run && count < run.total ? `${formatCount(count)} of ` : ""}
        {counted(run?.total ?? 0, "result")}
      </h2>
      {isOld && (
        <p className="hint">
          <span className="out-of-date">Out of date</span> Run again to export them.
        </p>
      )}
      {FORMATS.map(({ format, title, detail }) =>
        item(title, detail, count > 0, (run) => saveResults(run, format, stem)),
      )}
      {item("Picture", "The scene as PNG", showsScene, async () =>
        download(`${stem}.png`, await (await import("../scene/capture.ts")).captureScene()),
      )}
      <h2>The problem</h2>
      {item(
        `Instance ${instance}${flown ? ` at step ${flown.step}` : ""} as .nl`,
        "With its names and ipopt.opt, to check with IPOPT",
        !isScript || flown !== undefined,
        (run) => saveNl(run, { instance, flown }, `${stem}-${instance}`),
      )}
      <PopupItem
        title={model.name}
        detail={settingsNote(source) && "With your settings in a closing comment"}
        onSelect={() => download(model.name, model.bytes?.slice() ?? model.text + settingsNote(source))}
      />
      {files.map(({ name, text }) => (
        <PopupItem key={name} title={name} onSelect={() => download(name, text)} />
      ))}
    </>
  );
}

async function saveResults({ request, resultOf }: Run, format: ExportFormat, stem: string): Promise<void> {
  const results = resultOf.filter((result) => result !== undefined);
  download(
    `${stem}-results.${format}`,
    await solver.ask("results", { source: request.source, results, format }),
  );
}

async function saveNl(
  run: Run,
  which: Pick<TraceRequest, "instance" | "flown">,
  stem: string,
): Promise<void> {
  const backend = alone(run, run.backend?.kind);
  const { files, options } = await solver.ask("nl", { source: run.origin, backend, ...which });
  const entries = Object.entries(files).map(([extension, text]) => [`${stem}.${extension}`, strToU8(text)]);
  const contents = { ...Object.fromEntries(entries), "ipopt.opt": strToU8(options) };
  download(`${stem}.zip`, zipSync(contents, { level: 0 }).slice());
}
