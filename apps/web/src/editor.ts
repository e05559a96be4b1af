import { StreamLanguage, type StreamParser, syntaxHighlighting } from "@codemirror/language";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Compartment, Prec, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, WidgetType } from "@codemirror/view";
import type { Language } from "@dtinv/core";
import { describeTrivial, type InvariantReport, type Report } from "@dtinv/emit";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import { C_WITH_ACSL } from "./acsl-mode.js";
import { h } from "./dom.js";

const SPL = simpleMode({
  start: [
    { regex: /\/\/.*|\/\*.*?\*\//, token: "comment" },
    { regex: /(?:var|assume|assert|havoc|if|else|while|invariant|break|continue)\b/, token: "keyword" },
    { regex: /(?:Int|Bool)\b/, token: "typeName" },
    { regex: /(?:\d+|true|false)\b/, token: "number" },
    { regex: /\w+/, token: "variableName" },
  ],
});

const SMT = simpleMode({
  start: [
    { regex: /;.*/, token: "comment" },
    { regex: /\|[^|]*\||"[^"]*"/, token: "string" },
    {
      regex:
        /(?:(?:set|declare|define|check|get|synth|inv)-[\w-]+|assert|rule|query|forall|exists|let|ite|and|or|not|=>)(?=[\s()]|$)/,
      token: "keyword",
    },
    { regex: /(?:Int|Bool)(?=[\s()]|$)/, token: "typeName" },
    { regex: /(?:\d+|true|false)(?=[\s()]|$)/, token: "number" },
    { regex: /[^\s()]+/, token: "variableName" },
  ],
});

const MODES: Record<Language, StreamParser<unknown>> = { c: C_WITH_ACSL, spl: SPL, horn: SMT, sygus: SMT };
const LONGEST_NOTE = 160;

/** Text at the end of a line. */
class Note extends WidgetType {
  constructor(
    private readonly text: string,
    private readonly tone: string,
  ) {
    super();
  }

  toDOM(): HTMLElement {
    return h(
      "span",
      { class: `beside ${this.tone}`, title: this.text },
      this.text.length > LONGEST_NOTE ? `${this.text.slice(0, LONGEST_NOTE)}…` : this.text,
    );
  }
}

/** Decorations that are replaced as a whole, and that any edit removes, since they describe the text as it was. */
function layer(): { field: StateField<DecorationSet>; set: ReturnType<typeof StateEffect.define<DecorationSet>> } {
  const set = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (current, { effects, docChanged }) =>
      effects.find((effect) => effect.is(set))?.value ?? (docChanged ? Decoration.none : current),
    provide: (self) => EditorView.decorations.from(self),
  });
  return { field, set };
}

/** The program's editor, with results shown in place. */
export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();
  private readonly notes = layer();
  private readonly mark = layer();

  constructor(parent: HTMLElement, doc: string, onEdit: () => void) {
    const extensions = [
      // The page runs the program on this key; the editor must not also insert a line.
      Prec.highest(
        keymap.of([
          { key: "Mod-Enter", run: () => true },
          { key: "Ctrl-Enter", run: () => true },
        ]),
      ),
      Prec.highest(EditorView.domEventHandlers({ drop: (event) => (event.dataTransfer?.files.length ?? 0) > 0 })),
      ...[
        basicSetup,
        EditorView.lineWrapping,
        lintGutter(),
        syntaxHighlighting(classHighlighter),
        this.language.of([]),
        this.notes.field,
        this.mark.field,
      ],
      EditorView.contentAttributes.of({ "aria-label": "Program text" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent, doc, extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Replaces the text, as an edit that can be undone. */
  set text(insert: string) {
    if (insert !== this.text)
      this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert }, userEvent: "set" });
  }

  setLanguage(language: Language): void {
    this.view.dispatch({ effects: this.language.reconfigure(StreamLanguage.define(MODES[language])) });
  }

  private line(number: number): { from: number; to: number } {
    const { doc } = this.view.state;
    return doc.line(Math.min(Math.max(number, 1), doc.lines));
  }

  /** Shows each invariant beside its loop, a failure beside its assertion, and an error under its token. */
  annotate({ verdict, position, reason = "", invariants = [], counterexample }: Report): void {
    const message = reason.replace(/^\d+:\d+: /, "");
    const wording = (each: InvariantReport): string =>
      (verdict === "safe" ? describeTrivial(each) : undefined) ?? `invariant ${each.text}`;
    const notes = [
      ...invariants.map((each) => ({ line: each.line, text: wording(each), tone: "safe" })),
      ...(counterexample ? [{ line: counterexample.assertion.line, text: "fails", tone: "unsafe" }] : []),
      ...(position ? [{ line: position.line, text: message, tone: "error" }] : []),
    ];
    const widgets = notes.map(({ line, text, tone }) =>
      Decoration.widget({ widget: new Note(text, tone), side: 1 }).range(this.line(line).to),
    );
    const diagnostics = (position ? [position] : []).map(({ line, column }) => {
      const { from, to } = this.line(line);
      const start = Math.min(from + column - 1, to);
      return {
        from: start,
        to: start + (/^\w+|^./.exec(this.view.state.sliceDoc(start, to))?.[0].length ?? 0),
        severity: "error" as const,
        message,
      };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics), {
      effects: this.notes.set.of(Decoration.set(widgets, true)),
    });
  }

  /** Marks one line, or none, and scrolls the editor (but not the page) to it. */
  markLine(number?: number): void {
    const from = number === undefined ? undefined : this.line(number).from;
    this.view.dispatch({
      effects: this.mark.set.of(
        Decoration.set(from === undefined ? [] : Decoration.line({ class: "marked" }).range(from)),
      ),
    });
    if (from !== undefined)
      this.view.scrollDOM.scrollTop = this.view.lineBlockAt(from).top - this.view.scrollDOM.clientHeight / 2;
  }
}
