// The open file, as text and as tables. The text is the only truth: a fix or a key in the grid
// becomes a change of it, and so shares its undo.

import { isolateHistory, redo, undo } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, type ViewUpdate } from "@codemirror/view";

import { type Entered, type Fix, type Host, mount, type View } from "../../web/src/index";
import type { Position, Range } from "../../web/src/protocol";
import { type Client, coalesced } from "./client";
import { byId, element, messageOf, withCode } from "./dom";
import type { Files } from "./files";
import { remember, remembered } from "./preferences";
import { type Actions, advice, list } from "./problems";
import type { Analysis, Change, Fixable, Span } from "./questions";
import { extensions } from "./text";

const CHANGED = "The text has changed meanwhile, so this edit was not made.";
const TYPING_PAUSE_MS = 120;

export class Editor {
  path = "";
  /** Of the text as it was last analysed. */
  analysis: Analysis | undefined;
  /** Grows with each change of the text, and with each file that is opened. */
  private version = 0;
  private readonly text = new EditorView({ parent: byId("text") });
  /** Those of the other files, with their undo. */
  private readonly states = new Map<string, EditorState>();
  private readonly host = this.makeHost();
  private readonly tables: View = mount(byId("tables"), this.host);
  private readonly analyzeSoon = coalesced(TYPING_PAUSE_MS, () => this.analyze());

  constructor(
    private readonly files: Files,
    private readonly client: Client,
  ) {}

  open(path: string): void {
    this.states.set(this.path, this.text.state);
    const [doc, kept] = [this.files.get(path)?.text, this.states.get(path)];
    const own = [
      extensions(this.client, path),
      EditorView.updateListener.of((update) => this.follow(update)),
    ];
    const isKept = kept !== undefined && kept.doc.toString() === doc;
    if (path !== this.path) {
      this.tables.notice("Reading the tables…");
      byId("problems").replaceChildren();
    }
    this.path = path;
    this.version += 1;
    this.analysis = undefined;
    this.text.setState(isKept ? kept : EditorState.create({ doc, extensions: own }));
    byId("panes").classList.toggle("without-text", doc === undefined);
    this.analyzeSoon();
  }

  async align(): Promise<void> {
    const { version } = this;
    this.apply(version, (await this.client.ask(this.path, "format", {})) ?? []);
  }

  private follow({ docChanged, selectionSet, state, view }: ViewUpdate): void {
    if (docChanged) {
      this.version += 1;
      this.files.set({ ...this.files.get(this.path), path: this.path, text: state.doc.toString() });
      this.analyzeSoon();
    } else if (selectionSet && view.hasFocus) {
      const { head } = state.selection.main;
      const line = state.doc.lineAt(head);
      this.tables.follow({ line: line.number - 1, character: head - line.from });
    }
  }

  private async analyze(): Promise<void> {
    const { path, version } = this;
    try {
      const analysis = await this.client.ask(path, "analyze", {});
      if (version === this.version) this.show(analysis);
    } catch (error) {
      if (version !== this.version) return;
      this.tables.notice(messageOf(error));
      this.text.dispatch(setDiagnostics(this.text.state, []));
      byId("problems").replaceChildren(element("h2", {}, "Not checked"));
    }
  }

  private show(analysis: Analysis): void {
    const { version, text } = this;
    this.analysis = analysis;
    const actions: Actions = {
      fixes: (problem) => this.fixes(version, problem),
      select: (range) => this.select(range, false),
    };
    const diagnostics = analysis.problems.flatMap((problem) => {
      const { range, severity, message, code } = problem;
      if (!range) return [];
      const renderMessage = (): Node =>
        element("div", {}, ...withCode(message), advice(problem, actions));
      const [from, to] = [
        Math.min(range[0], text.state.doc.length),
        Math.min(range[1], text.state.doc.length),
      ];
      return [{ from, to, severity, message, source: code, renderMessage }];
    });
    text.dispatch(setDiagnostics(text.state, diagnostics));
    byId("problems").replaceChildren(...list(analysis.problems, actions));
    byId("align").toggleAttribute("disabled", !analysis.isTl);
    this.host.insertLine = analysis.isTl
      ? (line, added) => this.insertLine(line, added)
      : undefined;
    this.tables.show(this.path, { ...analysis.preview, version });
  }

  private makeHost(): Host {
    const forms = new Map<string, Entered>(JSON.parse(remembered("forms") ?? "[]") as []);
    const command = (run: typeof undo) => () => Promise.resolve(void run(this.text));
    return {
      evaluate: (call) => this.client.ask(this.path, "evaluate", call),
      edit: async (params) => {
        if (params.version !== this.version) throw new Error(CHANGED);
        this.apply(params.version, await this.client.ask(this.path, "edit", params));
        return this.version;
      },
      fixes: ({ range, message }) => this.fixes(this.version, { range: this.span(range), message }),
      select: (range, focus) => this.select(this.span(range), focus),
      undo: command(undo),
      redo: command(redo),
      recall: (form) => forms.get(form),
      remember: (form, entered) => remember("forms", JSON.stringify([...forms.set(form, entered)])),
    };
  }

  private async fixes(version: number, problem: Fixable): Promise<Fix[]> {
    const { path } = this;
    return (await this.client.ask(path, "fixes", problem)).map((fix) => ({
      ...fix,
      apply: async () => {
        if (version !== this.version) throw new Error(CHANGED);
        this.apply(version, await this.client.ask(path, "fix", { problem, title: fix.title }));
      },
    }));
  }

  private apply(version: number, changes: Change[]): void {
    if (version !== this.version) throw new Error(CHANGED);
    this.text.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  private insertLine(afterLine: number, added: string): void {
    const end = this.offset({ line: afterLine, character: Infinity });
    this.apply(this.version, [{ from: end, to: end, insert: `\n${added}` }]);
  }

  private select([from, to]: Span, focus: boolean): void {
    const { length } = this.text.state.doc;
    const selection = { anchor: Math.min(to, length), head: Math.min(from, length) };
    this.text.dispatch({ selection, scrollIntoView: true });
    if (focus) this.text.focus();
  }

  private span({ start, end }: Range): Span {
    return [this.offset(start), this.offset(end)];
  }

  private offset({ line, character }: Position): number {
    const { doc } = this.text.state;
    const { from, to } = doc.line(Math.min(line + 1, doc.lines));
    return Math.min(from + character, to);
  }
}
