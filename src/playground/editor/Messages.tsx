import { CircleAlert, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { type Diagnostic, type Result } from "../../index.ts";
import { counted, formatCount } from "../../tooling/index.ts";
import { explainedFailures, focusedResult } from "../state/focus.ts";
import { notifyError } from "../state/notices.ts";
import { goToSource } from "../state/pointer.ts";
import { isCurrent, isOutOfDate, usePlayground, type PlaygroundState } from "../state/store.ts";

const ICONS = { error: CircleAlert, warning: TriangleAlert, info: Info };
const MOST_WARNINGS = 20;

interface Message extends Diagnostic {
  readonly tone: keyof typeof ICONS;
  readonly missing?: string;
}

/** Why the model was refused or an instance failed, and what deserves a warning. */
export function Messages(): ReactNode {
  const state = usePlayground();
  const messages = messagesOf(state);
  // Its lines may have moved since.
  const isOld = state.failure ? !isCurrent(state.failure.request, state) : isOutOfDate(state);
  const hasFiles = usePlayground(({ source }) => source.files.length > 0);
  if (messages.length === 0) return null;
  return (
    <section className="messages" aria-label="Messages" tabIndex={0} data-out-of-date={isOld}>
      {isOld && !state.isCompiling && <h2 className="hint">From the last run, and out of date</h2>}
      {messages.map(({ tone, message, span, missing }, position) => {
        const Icon = ICONS[tone];
        return (
          <p key={position} className={tone} role={tone === "error" ? "alert" : undefined}>
            <Icon />
            <span>
              {span && (
                <button onClick={() => goToSource(span)}>
                  {hasFiles && span.file && `${span.file}, `}line {span.line}:
                </button>
              )}{" "}
              {message} {missing && <button onClick={() => chooseFile(missing)}>Open {missing}…</button>}
            </span>
          </p>
        );
      })}
    </section>
  );
}

function chooseFile(wanted: string): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = () =>
    import("../state/open-files.ts")
      .then(({ openMissing }) => openMissing(wanted, [...input.files!]))
      .catch(notifyError);
  input.click();
}

function messagesOf(state: PlaygroundState): Message[] {
  const { run, failure } = state;
  if (failure) return failure.cause === "heavy" ? [] : [{ ...failure, tone: "error" }];
  if (!run) return [];

  const focused = focusedResult(state);
  const warned = focused?.warnings.length ? focused : run.results.find(({ warnings }) => warnings.length > 0);
  const about = ({ instance }: Result, text: string): string =>
    run.total > 1 ? `Instance ${instance}: ${text}` : text;
  const rechecked = run.results.filter((result) => result.rechecked).length;
  const notes = [...run.notices];
  if (rechecked > 0)
    notes.push(`The CPU solved ${counted(rechecked, "instance")} again, after a failed check in f64.`);

  const alike = (count: number): string => (count > 1 ? `, like ${formatCount(count - 1)} more` : "");
  return [
    ...explainedFailures(state).map(({ result, count }): Message => ({
      tone: "error",
      message: about(result, `${result.message} Status: ${result.status}${alike(count)}.`),
      span: result.span,
    })),
    ...(warned?.warnings ?? []).map((text): Message => ({ tone: "warning", message: about(warned!, text) })),
    ...run.problem.warnings
      .slice(0, MOST_WARNINGS)
      .map((warning): Message => ({ ...warning, tone: "warning" })),
    ...notes.map((message): Message => ({ tone: "info", message })),
  ];
}
