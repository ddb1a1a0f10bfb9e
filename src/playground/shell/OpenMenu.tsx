import type { ReactNode } from "react";
import { hasTable, isAmpl } from "../solver/files.ts";
import { notifyError } from "../state/notices.ts";
import { addEmptyFile, EXTENSIONS, openFiles } from "../state/open-files.ts";
import { openAsDraft } from "../state/session.ts";
import { usePlayground } from "../state/store.ts";
import { EMPTY_WORK } from "../storage/work.ts";
import { PopupItem } from "../ui/Popup.tsx";
import { SavedWork } from "./SavedWork.tsx";

const NEW_MODEL = `# The point of a disc that is nearest to a random target.
option instances 200;

param a default Uniform(-2, 2);
param b default Uniform(-2, 2);

# Bounds on both sides make a slider.
param radius default 1, >= 0.1, <= 2;

var x;
var y;

minimize distance: (x - a)^2 + (y - b)^2;
subject to disc: x^2 + y^2 <= radius^2;

#@ point (x, y)
`;

export function OpenMenu(): ReactNode {
  const source = usePlayground((state) => state.source);
  return (
    <>
      <PopupItem
        title="Open files…"
        detail=".mod, .dat, .run, .nl, .row, .col, .csv, .xlsx; or drop or paste them"
        onSelect={chooseFiles}
      />
      <PopupItem title="New model" onSelect={beginModel} />
      <PopupItem
        title="Add a data file"
        disabled={!isAmpl(source)}
        onSelect={() => addEmptyFile("data.dat")}
      />
      <PopupItem
        title="Add a table of instances"
        disabled={hasTable(source)}
        onSelect={() => addEmptyFile("instances.csv")}
      />
      <PopupItem title="Explain a log of IPOPT" onSelect={() => location.assign("#log")} />
      <SavedWork />
    </>
  );
}

function chooseFiles(): void {
  const input = document.createElement("input");
  input.type = "file";
  input.multiple = true;
  input.accept = [...EXTENSIONS, "xlsx", "inc", "txt", "log", "out"]
    .map((extension) => `.${extension}`)
    .join();
  input.onchange = () => openFiles([...input.files!]).catch(notifyError);
  input.click();
}

function beginModel(): void {
  const source = { ...EMPTY_WORK.source, model: { name: "model.mod", text: NEW_MODEL } };
  openAsDraft({ ...EMPTY_WORK, source, backend: usePlayground.getState().backend });
}
