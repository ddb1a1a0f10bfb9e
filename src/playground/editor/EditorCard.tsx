import { Settings2, X } from "lucide-react";
import { useId, type ReactNode } from "react";
import { counted } from "../../tooling/index.ts";
import { firstPicture } from "../state/first-picture.ts";
import { notifyError } from "../state/notices.ts";
import { OPTIONS_TAB, showFile, usePointer } from "../state/pointer.ts";
import { usePlayground } from "../state/store.ts";
import { deferred } from "../ui/Deferred.tsx";
import { TabList, TabPanel, type Tab } from "../ui/Tabs.tsx";
import { RunBar } from "./RunBar.tsx";
import { settingsOf } from "./settings.ts";
import { TextEditor } from "./TextEditor.tsx";
import "./editor.css";

const Options = deferred(async () => (await import("./Options.tsx")).Options);
const Messages = deferred(() => firstPicture.then(async () => (await import("./Messages.tsx")).Messages));
const Sliders = deferred(() => firstPicture.then(async () => (await import("./Sliders.tsx")).Sliders));

const OPTIONS: Tab = {
  value: OPTIONS_TAB,
  className: "options-tab",
  label: (
    <>
      <Settings2 /> Options <SetCount />
    </>
  ),
};

/** Options act from behind their tab, so it counts those that are set there. */
function SetCount(): ReactNode {
  const count = usePlayground((state) => settingsOf(state).length);
  return (
    count > 0 && (
      <b aria-hidden title={`${count} set`}>
        {count}
      </b>
    )
  );
}

async function remove(name: string): Promise<void> {
  (await import("../state/open-files.ts")).removeFile(name);
}

export function EditorCard(): ReactNode {
  const { model, files } = usePlayground((state) => state.source);
  const group = useId();
  const tab = usePointer((pointer) => pointer.tab);
  const file = files.find(({ name }) => name === tab) ?? model;
  const tabs = [model, ...files].map(({ name }) => name);
  // Tabs go by position, as a file's name need not be fit for an element's id.
  const value = tab === OPTIONS_TAB ? tab : `${tabs.indexOf(file.name)}`;
  return (
    <div className="card editor-card">
      <div className="card-bar">
        <TabList
          group={group}
          value={value}
          label="Files and options"
          tabs={[...tabs.map((label, position) => ({ value: `${position}`, label })), OPTIONS]}
          onChange={(to) => showFile(tabs[Number(to)] ?? to)}
        />
        {file !== model && (
          <button
            className="button quiet"
            aria-label={`Remove ${file.name}`}
            onClick={() => remove(file.name).catch(notifyError)}
          >
            <X /> Remove
          </button>
        )}
      </div>
      <TabPanel group={group} value={value} className="card-body" tabIndex={-1}>
        {value === OPTIONS_TAB ? (
          <Options />
        ) : file === model && model.bytes ? (
          <p className="empty">
            A binary .nl file of {counted(model.bytes.length, "byte")}, which has no text to edit.
          </p>
        ) : (
          <TextEditor file={file} />
        )}
      </TabPanel>
      <Messages />
      <Sliders />
      <RunBar />
    </div>
  );
}
