import { editor, MarkerSeverity } from "monaco-editor/editor";
import { isSolved } from "../../../index.ts";
import type { Finding } from "../../../tooling/index.ts";
import { reader } from "../../solver/client.ts";
import { isAmpl } from "../../solver/files.ts";
import { focusedResult } from "../../state/focus.ts";
import { usePlayground, type PlaygroundState } from "../../state/store.ts";
import { modelOf, rangeOf } from "./models.ts";

const TYPING_MS = 300;

/** Keeps errors underlined: those found while typing, and those of the last run until the text changes. */
export function watchMarkers(): void {
  let typed: readonly Finding[] = [];
  let ofRun: readonly Finding[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let asking: AbortController | undefined;

  function show(): void {
    const findings = [
      ...typed,
      ...ofRun.filter(({ message }) => !typed.some((other) => other.message === message)),
    ];
    for (const model of editor.getModels()) {
      const markers = findings
        .filter(({ span }) => span && modelOf(span.file) === model)
        .map(({ severity, message, span }) => ({
          ...rangeOf(span!),
          message,
          severity: severity === "error" ? MarkerSeverity.Error : MarkerSeverity.Warning,
        }));
      editor.setModelMarkers(model, "webipm", markers);
    }
  }

  async function check(): Promise<void> {
    const { source } = usePlayground.getState();
    const { signal } = (asking = new AbortController());
    const findings = isAmpl(source)
      ? await reader.ask("diagnostics", { source }, signal).catch(() => [])
      : [];
    if (signal.aborted) return;
    typed = findings;
    show();
  }

  usePlayground.subscribe((state, previous) => {
    if (state.source !== previous.source || state.opening !== previous.opening) {
      asking?.abort();
      clearTimeout(timer);
      timer = setTimeout(check, TYPING_MS);
      ofRun = [];
    } else if (state.failure !== previous.failure || focusedResult(state) !== focusedResult(previous)) {
      ofRun = findingsOfRun(state);
      show();
    }
  });
  ofRun = findingsOfRun(usePlayground.getState());
  void check();
}

function findingsOfRun(state: PlaygroundState): Finding[] {
  if (state.failure) return [{ ...state.failure, severity: "error" }];
  const result = state.run?.request.source === state.source ? focusedResult(state) : undefined;
  return result && !isSolved(result.status)
    ? [{ message: result.message, span: result.span, severity: "error" }]
    : [];
}
