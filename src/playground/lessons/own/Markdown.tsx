// A stranger's notes. They become React elements, and never HTML.
import katex from "katex";
import "katex/dist/katex.min.css";
import { memo, type ReactNode } from "react";
import ReactMarkdown, { type Components } from "react-markdown";
import remarkMath from "remark-math";

/** Commands that link or load stay off, as they are by default, and no formula may fill the page. */
const FORMULAS = { throwOnError: false, strict: false, trust: false, maxSize: 10, maxExpand: 200 } as const;
const PLUGINS = [remarkMath];

const COMPONENTS: Components = {
  h1: "h3",
  h2: "h3",
  img: ({ alt }) => alt,
  a({ href, children }) {
    // An address that is unsafe arrives empty.
    if (!href) return children;
    const staysHere = /^#(lesson|log)\b/.test(href) && window.self === window.top;
    return (
      <a href={href} target={staysHere ? undefined : "_blank"} rel="noopener noreferrer">
        {children}
      </a>
    );
  },
  code({ className = "", children = "" }) {
    if (!className.includes("language-math")) return <code>{children}</code>;
    const displayMode = !className.includes("math-inline");
    const typeset = (element: HTMLElement | null): void =>
      void (element && katex.render(String(children), element, { ...FORMULAS, displayMode }));
    return <span ref={typeset} />;
  },
};

export const Markdown = memo(function Markdown({ text }: { readonly text: string }): ReactNode {
  return (
    <ReactMarkdown remarkPlugins={PLUGINS} components={COMPONENTS}>
      {text}
    </ReactMarkdown>
  );
});
