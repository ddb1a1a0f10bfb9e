import { FolderOpen } from "lucide-react";
import { useEffect, useMemo, type ReactNode } from "react";
import { InputError } from "../../../index.ts";
import { notifyError } from "../../state/notices.ts";
import { MOST_FILE_BYTES } from "../../state/open-files.ts";
import { logOfEntry, openLog, type OpenedLog } from "../../state/open-log.ts";
import { useRoute } from "../../state/route.ts";
import { readSiteFile } from "../../storage/site.ts";
import { logAt } from "./address.ts";
import "./log.css";
import { LogView } from "./LogView.tsx";

const SAMPLE = "sample.log";

/** `#log` asks for a log of IPOPT, and explains the one that it is given. */
export function LogPage(): ReactNode {
  const route = useRoute();
  const { log, error, key } = useMemo(() => ({ ...find(route.fields.get("log")), key: ++visits }), [route]);
  useEffect(() => {
    const controller = new AbortController();
    const earlier = document.title;
    document.title = "Explain my log · webipm";
    takeInput(controller.signal);
    return () => {
      controller.abort();
      document.title = earlier;
    };
  }, []);
  return (
    <main className="log-page">{log ? <LogView key={key} log={log} /> : <Welcome error={error} />}</main>
  );
}

let visits = 0;

function find(code: string | null): { log?: OpenedLog; error?: string } {
  try {
    return { log: logOfEntry() ?? (code ? logAt(code) : undefined) };
  } catch (error) {
    if (error instanceof InputError) return { error: error.message };
    throw error;
  }
}

function takeInput(signal: AbortSignal): void {
  const take = (event: Event, data: DataTransfer | null): void => {
    event.preventDefault();
    const file = [...(data?.files ?? [])].find(({ type }) => !type.startsWith("image/"));
    const text = data?.getData("text/plain") ?? "";
    (file ? openFile(file) : Promise.resolve(text).then(openLog)).catch(notifyError);
  };
  addEventListener("paste", (event) => take(event, event.clipboardData), { signal });
  addEventListener("drop", (event) => take(event, event.dataTransfer), { signal });
  addEventListener("dragover", (event) => event.preventDefault(), { signal });
}

async function openFile(file: File): Promise<void> {
  if (file.size > MOST_FILE_BYTES) {
    throw new InputError(`${file.name} is larger than ${MOST_FILE_BYTES / 1e6} MB, the limit for the page.`);
  }
  openLog(new Uint8Array(await file.arrayBuffer()), file.name);
}

function chooseFile(): void {
  const input = document.createElement("input");
  input.type = "file";
  input.onchange = () => input.files![0] && openFile(input.files![0]).catch(notifyError);
  input.click();
}

function Welcome({ error }: { readonly error?: string }): ReactNode {
  const openSample = async (): Promise<void> => openLog(await readSiteFile(`traces/${SAMPLE}`), SAMPLE);
  return (
    <div className="log-welcome">
      <h1>Explain my log</h1>
      <p>
        Bring what IPOPT printed, from CasADi, Pyomo, JuMP or AMPL, and see what happened and what to try.
        Other output may stand between. The log stays on your machine.
      </p>
      {error && <p role="alert">{error}</p>}
      {/* A field, as a phone pastes nowhere else. Its keyboard may do so without a paste event. */}
      <textarea
        className="field"
        aria-label="Paste a log"
        placeholder="Paste or drop the log here"
        value=""
        onChange={({ target }) => Promise.resolve(target.value).then(openLog).catch(notifyError)}
      />
      <div>
        <button className="button primary" onClick={chooseFile}>
          <FolderOpen /> Choose a file
        </button>
        <button className="button" onClick={() => openSample().catch(notifyError)}>
          Show an example
        </button>
      </div>
    </div>
  );
}
