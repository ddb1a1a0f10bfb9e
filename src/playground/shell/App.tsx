import type { ComponentType, ReactNode } from "react";
import { useRoute, type Page } from "../state/route.ts";
import { deferred } from "../ui/Deferred.tsx";
import { Header } from "./Header.tsx";
import { Notices } from "./Notices.tsx";
import { Playground } from "./Playground.tsx";
import "./shell.css";

const PAGES: Partial<Record<Page, ComponentType>> = {
  playground: Playground,
  benchmark: deferred(async () => (await import("../benchmark/Benchmark.tsx")).Benchmark),
  lesson: deferred(async () => (await import("../lessons/LessonPage.tsx")).LessonPage),
  log: deferred(async () => (await import("../lessons/log/LogPage.tsx")).LogPage),
};

export function App(): ReactNode {
  const { page, fields } = useRoute();
  const Content = PAGES[page] ?? Playground;
  return (
    <div className="app">
      {!fields.has("embed") && <Header />}
      <Content />
      <Notices />
    </div>
  );
}
