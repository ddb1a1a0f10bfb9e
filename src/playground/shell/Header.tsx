import { ArrowLeft, BookOpen, ChevronDown, Download, FolderOpen, Gauge, Link, Moon, Sun } from "lucide-react";
import type { ReactNode } from "react";
import { useCaption } from "../state/example.ts";
import { useRoute } from "../state/route.ts";
import { setTheme, useTheme } from "../theme/use-theme.ts";
import { deferred } from "../ui/Deferred.tsx";
import { Popup } from "../ui/Popup.tsx";
import { ExampleList } from "./ExampleList.tsx";

const OpenMenu = deferred(async () => (await import("./OpenMenu.tsx")).OpenMenu);
const ExportMenu = deferred(async () => (await import("./ExportMenu.tsx")).ExportMenu);
const SharePanel = deferred(async () => (await import("./SharePanel.tsx")).SharePanel);

export function Header(): ReactNode {
  const { page } = useRoute();
  const other = useTheme() === "dark" ? "light" : "dark";
  return (
    <header className="header">
      <a className="brand" href="#">
        <img src={`${import.meta.env.BASE_URL}icon.svg`} alt="" />
        <span>webipm</span>
      </a>
      {page === "playground" ? (
        <WorkMenus />
      ) : (
        <a className="button" href="#">
          <ArrowLeft /> Playground
        </a>
      )}
      <p className="hint tagline">IPOPT's algorithm, on thousands of problems at once</p>
      <nav aria-label="Site">
        <a className="button quiet" href="#lesson" aria-current={page === "lesson"} aria-label="Lessons">
          <BookOpen /> <span className="wide-only">Lessons</span>
        </a>
        <a
          className="button quiet"
          href="#benchmark"
          aria-current={page === "benchmark"}
          aria-label="Benchmark"
        >
          <Gauge /> <span className="wide-only">Benchmark</span>
        </a>
        <button
          className="button quiet icon"
          aria-label={`Use the ${other} theme`}
          title={`Use the ${other} theme`}
          onClick={() => setTheme(other)}
        >
          {other === "dark" ? <Moon /> : <Sun />}
        </button>
      </nav>
    </header>
  );
}

function WorkMenus(): ReactNode {
  const title = useCaption()?.title;
  return (
    <div className="work-menus">
      <Popup
        label={title ? `Examples: ${title}` : "Examples"}
        className="example-button"
        face={
          <>
            <span className="hint">Examples{title && ":"}</span> <span>{title}</span> <ChevronDown />
          </>
        }
      >
        <ExampleList />
      </Popup>
      <Popup label="Open" face={<Face icon={<FolderOpen />} text="Open" />}>
        <OpenMenu />
      </Popup>
      <Popup label="Export" face={<Face icon={<Download />} text="Export" />}>
        <ExportMenu />
      </Popup>
      <Popup label="Share" face={<Face icon={<Link />} text="Share" />}>
        <SharePanel />
      </Popup>
    </div>
  );
}

function Face({ icon, text }: { readonly icon: ReactNode; readonly text: string }): ReactNode {
  return (
    <>
      {icon} <span className="wide-only">{text}</span>
    </>
  );
}
