import { editor, MarkerSeverity } from "monaco-editor/editor";
import type { Finding } from "../../../tooling/index.ts";
import { reader } from "../../solver/client.ts";
import { isAmpl } from "../../solver/files.ts";
import { explainedFailures } from "../../state/focus.ts";
import { isCurrent, isOutOfDate, usePlayground, type PlaygroundState } from "../../state/store.ts";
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
      ofRun = findingsOfRun(state);
    } else if (
      state.failure !== previous.failure ||
      state.run?.results !== previous.run?.results ||
      state.selection !== previous.selection
    ) {
      const last = ofRun;
      ofRun = findingsOfRun(state);
      if (last.length + ofRun.length > 0) show();
    }
  });
  ofRun = findingsOfRun(usePlayground.getState());
  void check();
}

function findingsOfRun(state: PlaygroundState): Finding[] {
  const { failure } = state;
  if (failure) return isCurrent(failure.request, state) ? [{ ...failure, severity: "error" }] : [];
  if (isOutOfDate(state)) return [];
  return explainedFailures(state).map(({ result: { message, span } }) => ({
    message,
    span,
    severity: "error",
  }));
}
