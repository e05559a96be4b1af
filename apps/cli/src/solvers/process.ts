import type { ChildProcess } from "node:child_process";
import { basename } from "node:path";
import { endChild, startChild } from "./children.js";
import type { Reply } from "./protocol.js";

/** Each script ends by printing this, so that a script that prints nothing is seen to be done. cvc5 prints it in quotes. */
const MARK = "dtinv-done";
const AT_MARK = new RegExp(`"?${MARK}"?\\r?\\n$`);
/** No answer is this long, so a solver that prints more has gone astray. */
const LONGEST_OUTPUT = 64_000_000;
/** What makes Z3 read SMT-LIB from a pipe, and what makes cvc5. */
const ARGUMENTS = [["-in", "-smt2"], ["--lang=smt2"]];

/** One running solver. */
export class SolverProcess {
  private child: ChildProcess;
  /** The arguments still to try. A program of any name may be either solver, and each ends at once on the other's. */
  private untried: string[][];
  private output = "";
  /** The end of the output. Slicing the whole would copy it for each chunk. */
  private tail = "";
  private waiting: { readonly script: string; readonly answer: (reply: Reply) => void } | undefined;
  private fault: string | undefined;

  constructor(private readonly command: string) {
    this.untried = /cvc/i.test(basename(command)) ? ARGUMENTS.toReversed() : [...ARGUMENTS];
    this.child = this.start();
  }

  private start(): ChildProcess {
    const child = startChild(this.command, this.untried.shift() ?? []);
    child.stdin?.on("error", () => undefined);
    child.stdout?.setEncoding("utf8").on("data", (chunk: string) => this.receive(chunk));
    child.on("error", ({ message }) => this.fail(`the solver could not be run (${message})`));
    child.on("close", (status, signal) => this.onClose(signal ?? `status ${status}`));
    return child;
  }

  private onClose(cause: string): void {
    if (this.fault !== undefined) return;
    if (this.untried.length === 0) {
      this.fail(
        `the solver ended (${cause})${this.output.trim() && `, after printing: ${this.output.trim().split("\n")[0].slice(0, 120)}`}`,
      );
      return;
    }
    this.output = "";
    this.child = this.start();
    this.send();
  }

  private receive(chunk: string): void {
    this.output += chunk;
    if (this.output.length > LONGEST_OUTPUT) this.fail("the solver printed far more than any answer");
    this.tail = (this.tail + chunk).slice(-2 * MARK.length);
    if (!AT_MARK.test(this.tail)) return;
    this.untried = [];
    this.reply({ output: this.output.slice(0, this.output.lastIndexOf(MARK)).replace(/"$/, "") });
  }

  private reply(reply: Reply): void {
    const { waiting } = this;
    this.output = "";
    this.waiting = undefined;
    waiting?.answer(reply);
  }

  private fail(fault: string): void {
    this.fault ??= fault;
    endChild(this.child);
    this.child.stdout?.destroy();
    this.reply({ fault: this.fault });
  }

  private send(): void {
    if (this.waiting) this.child.stdin?.write(`${this.waiting.script}(echo "${MARK}")\n`);
  }

  /** Runs a script, and calls `answer` with what it printed. */
  run(script: string, answer: (reply: Reply) => void): void {
    this.waiting = { script, answer };
    if (this.fault === undefined) this.send();
    else this.reply({ fault: this.fault });
  }

  close(): void {
    this.fail("the solver is closed");
  }
}
