import { editor, languages } from "monaco-editor/editor";
import { VOCABULARY } from "../../../tooling/index.ts";
import type { Theme } from "../../theme/colours.ts";
import { themeColour } from "../../theme/use-theme.ts";

export const AMPL = "ampl";

export function registerGrammar(): void {
  languages.register({ id: AMPL });
  languages.setLanguageConfiguration(AMPL, {
    comments: { lineComment: "#", blockComment: ["/*", "*/"] },
    brackets: [
      ["(", ")"],
      ["[", "]"],
      ["{", "}"],
    ],
    autoClosingPairs: ["()", "[]", "{}"].map(([open, close]) => ({ open, close })),
  });
  languages.setMonarchTokensProvider(AMPL, {
    ...VOCABULARY,
    drawing: [...VOCABULARY.drawingKinds, ...VOCABULARY.drawingAttributes],
    tokenizer: {
      root: [
        [/^\s*#@(?=\s|$)/, "function"],
        [/#.*/, "comment"],
        [/\/\*/, "comment", "@comment"],
        [/"[^"]*"|'[^']*'/, "string"],
        [/s\.t\./, "keyword"],
        [
          /[A-Za-z_]\w*(?=\s*\()/,
          {
            cases: {
              "@keywords": "keyword",
              "@functions": "function",
              "@drawing": "function",
              "@default": "",
            },
          },
        ],
        [/[A-Za-z_]\w*/, { cases: { "@statements": "keyword", "@keywords": "keyword", "@default": "" } }],
        [/\.\./, ""],
        [/(\d+(\.(?!\.)\d*)?|\.\d+)([dDeE][+-]?\d+)?/, "number"],
      ],
      comment: [
        [/\*\//, "comment", "@pop"],
        [/[^*]+|\*/, "comment"],
      ],
    },
  });
}

/** Gives Monaco the page's present colours. */
export function applyTheme(theme: Theme): void {
  const colour = (variable: `--${string}`): string => withSixDigits(themeColour(variable));
  editor.defineTheme(theme, {
    base: theme === "dark" ? "vs-dark" : "vs",
    inherit: false,
    rules: [
      { token: "", foreground: colour("--text") },
      ...["comment", "keyword", "number", "string", "function"].map((token) => ({
        token,
        foreground: colour(`--code-${token}`),
      })),
    ],
    colors: {
      "editor.background": colour("--surface"),
      "editor.foreground": colour("--text"),
      "editor.lineHighlightBackground": colour("--surface-sunken"),
      "editorLineNumber.foreground": colour("--code-comment"),
      "editorLineNumber.activeForeground": colour("--text"),
      "editorWidget.background": colour("--surface"),
      "editorWidget.border": colour("--border-strong"),
    },
  });
  editor.setTheme(theme);
}

/** The build shortens `#ffffff` to `#fff`, which Monaco refuses. */
function withSixDigits(hex: string): string {
  return hex.length === 4 ? hex.replace(/\w/g, "$&$&") : hex;
}
