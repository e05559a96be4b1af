import { Client } from "./client.js";
import { readControls, setUpControls, writeControls } from "./controls.js";
import { byId, download, h, notify, show } from "./dom.js";
import { Editor } from "./editor.js";
import type { Request, Run } from "./protocol.js";
import { type Pin, recall, type Session, store, toPin } from "./session.js";
import { Explorer } from "./views/explorer.js";
import { showComparison, showResult } from "./views/result.js";
import { showStrips } from "./views/strips.js";

const PARSE_DELAY = 500;

/** The page: a session, the run that was made from it, and the views of that run. */
export class App {
  readonly explorer = new Explorer(() => void this.sampleMore());
  private readonly editor: Editor;
  private readonly solver = new Client();
  private readonly parser = new Client();
  private name: string;
  private last: { session: Session; run: Run; pin: Pin } | undefined;
  private pinned = recall("pin", toPin);
  /** Counts the tasks, so that one that a later task has replaced shows nothing. */
  private tickets = 0;
  private parseTimer = 0;
  private warnedOfStorage = false;

  constructor(first: Session) {
    this.name = first.name;
    this.editor = new Editor(byId("editor"), first.source, () => this.changed("source"));
    setUpControls((field) => this.changed(field));
    writeControls(first);
    this.editor.setLanguage(first.language);
    this.compare();
    this.listFiles();
  }

  get session(): Session {
    return readControls(this.name, this.editor.text);
  }

  /** Replaces the session. Undo in the editor brings the text before it back. */
  load(session: Session): void {
    this.name = session.name;
    writeControls(session);
    this.editor.text = session.source;
    this.changed("language");
  }

  private changed(field: string): void {
    const { session } = this;
    if (!store("session", session) && !this.warnedOfStorage) {
      this.warnedOfStorage = true;
      notify("This browser cannot store the program, so a reload would lose it. Copy a link to keep it.");
    }
    // The address would otherwise bring back the link's program, and not the edited one.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
    if (field === "language") this.editor.setLanguage(session.language);
    if (field !== "language" && field !== "source") return;
    byId("views").classList.toggle("stale", this.last?.session.source !== session.source);
    clearTimeout(this.parseTimer);
    this.parseTimer = window.setTimeout(async () => {
      const { report } = await this.parser.run("parse", session);
      if (this.editor.text === session.source && this.parseTimer !== 0) this.editor.annotate(report);
    }, PARSE_DELAY);
  }

  private async perform(task: Request["task"], session: Session): Promise<Run | undefined> {
    const ticket = ++this.tickets;
    const progress = (text: string, fraction?: number): void => {
      const bar = byId<HTMLProgressElement>("loading");
      [byId("status").textContent, bar.hidden, byId<HTMLButtonElement>("stop").disabled] = [text, !text, !text];
      if (fraction === undefined) bar.removeAttribute("value");
      else bar.value = fraction;
      byId("views").ariaBusy = `${text !== ""}`;
    };
    progress("Working");
    const run = await this.solver.run(task, session, progress);
    if (ticket !== this.tickets) return undefined;
    progress("");
    return run;
  }

  /** Searches for a verdict, or checks the user's own invariant. */
  async run(task: "verify" | "check" = "verify"): Promise<void> {
    const { session } = this;
    clearTimeout(this.parseTimer);
    this.parseTimer = 0;
    byId("views").classList.add("stale");
    const run = await this.perform(task, session);
    if (!run) return;
    const { name, preset, learner, features, seed, invariant } = session;
    const settings = (
      task === "check"
        ? [name, `own invariant ${invariant}`]
        : [name, `preset ${preset}`, learner, features.join("+"), `seed ${seed}`]
    )
      .filter(Boolean)
      .join(", ");
    const pin: Pin = { version: 1, settings, report: run.report };
    const current = (): boolean => this.editor.text === session.source;
    this.last = { session, run, pin };
    byId("views").classList.toggle("stale", !current());
    this.editor.markLine();
    if (current()) this.editor.annotate(run.report);
    const markLine = (line: number): void => {
      if (current()) this.editor.markLine(line);
    };
    const annotated = run.report.functions && run.files.acsl?.text;
    const insert = (text: string): void => {
      if (current()) this.editor.text = text;
      else notify("The program has changed since this run. Run it again first.");
    };
    showResult(run.report, markLine, () => this.pin(pin), annotated ? () => insert(annotated) : undefined);
    showStrips(run.frames ?? [], run.report.verdict === "unsafe", markLine);
    this.explorer.show(run);
    this.compare();
    this.listFiles();
  }

  stop(): void {
    this.solver.stop();
  }

  private async sampleMore(): Promise<void> {
    const { last } = this;
    const more = last && (await this.perform("sample", last.session));
    if (!last || !more) return;
    if (more.loops.length === 0) return notify(`No more states: ${more.report.reason}.`);
    last.run = { ...last.run, loops: more.loops, files: { ...last.run.files, ...more.files } };
    this.explorer.show(last.run);
  }

  private pin(pin: Pin | undefined): void {
    this.pinned = pin;
    store("pin", pin);
    this.compare();
  }

  private compare(): void {
    showComparison(this.pinned, this.last?.pin === this.pinned ? undefined : this.last?.pin, () => this.pin(undefined));
  }

  private listFiles(): void {
    const options = Object.entries(this.last?.run.files ?? {}).map(([format, { refusal }]) =>
      h("option", { value: format }, refusal ? `${format} (not for this result)` : format),
    );
    show(
      byId("download"),
      h("option", { value: "", hidden: true }, "Download"),
      h("option", { value: "program" }, "program"),
      ...options,
    );
  }

  /** Saves the program, or one of the last run's files. */
  download(format: string): void {
    const file = this.last?.run.files[format];
    if (format === "program") download(this.name, this.editor.text);
    else if (file?.text !== undefined) download(`${this.last?.session.name}.${file.extension}`, file.text);
    else notify(`There is no ${format} output: ${file?.refusal}.`);
  }
}
