import { zipSync, strToU8 } from "fflate";
import type { ReactNode } from "react";
import type { ExportFormat } from "../../browser.ts";
import { counted } from "../../tooling/index.ts";
import { solver } from "../solver/client.ts";
import type { Run } from "../solver/run.ts";
import { focusedResult } from "../state/focus.ts";
import { notifyError } from "../state/notices.ts";
import { usePlayground } from "../state/store.ts";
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
  const showsScene = usePlayground((state) => state.upperView === "scene");
  const { model, files } = usePlayground((state) => state.source);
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
      disabled={!run || !isReady}
      onSelect={() => save(run!).catch(notifyError)}
    />
  );
  return (
    <>
      <h2>{counted(run?.results.length ?? 0, "result")}</h2>
      {FORMATS.map(({ format, title, detail }) =>
        item(title, detail, Boolean(run?.results.length), (run) => saveResults(run, format, stem)),
      )}
      {item("Picture", "The scene as PNG", showsScene, async () =>
        download(`${stem}.png`, await (await import("../scene/capture.ts")).captureScene()),
      )}
      <h2>The problem</h2>
      {item(
        `Instance ${instance} as .nl`,
        "With .row and .col in a zip file, to check with IPOPT",
        true,
        (run) => saveNl(run, instance, `${stem}-${instance}`),
      )}
      {[model, ...files].map(({ name, text }) => (
        <PopupItem
          key={name}
          title={name}
          onSelect={() => download(name, name === model.name && model.bytes ? model.bytes.slice() : text)}
        />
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

async function saveNl({ request }: Run, instance: number, stem: string): Promise<void> {
  const texts = await solver.ask("nl", { source: request.source, instance });
  const files = Object.entries(texts).map(([extension, text]) => [`${stem}.${extension}`, strToU8(text)]);
  download(`${stem}.zip`, zipSync(Object.fromEntries(files), { level: 0 }).slice());
}
