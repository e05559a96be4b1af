import { describeLine } from "@dtinv/core";
import type { FunctionReport, Report } from "@dtinv/emit";

type Verdict = Report["verdict"];

/** The worst come last, next to the totals. */
const LISTED: readonly Verdict[] = ["error", "unknown", "unsafe"];
const MOST_LISTED = 20;

function counted(noun: string, counts: ReadonlyMap<Verdict, number>): string {
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const each = [...counts].map(([verdict, count]) => `${count} ${verdict}`);
  return `${total} ${noun}${total === 1 ? "" : "s"}: ${each.join(", ")}`;
}

function lineFor(file: string, { name, verdict, counterexample, open = [] }: FunctionReport): string {
  const failure = counterexample && `, at ${describeLine(counterexample.assertion)}`;
  const left = open.length > 0 ? `, ${open.length} open` : "";
  return `${verdict.padEnd("unknown".length)}  ${file}: ${name}${failure ?? left}`;
}

/** What a run on several files has found. */
export class Summary {
  private readonly files = new Map<Verdict, number>();
  private readonly functions = new Map<Verdict, number>();
  /** A line for each function that is not safe. */
  private readonly unproved = new Map<Verdict, string[]>(LISTED.map((verdict) => [verdict, []]));
  private hasOnlyReports = true;

  add(report: Report | undefined): void {
    this.hasOnlyReports &&= report !== undefined;
    if (!report) return;
    this.files.set(report.verdict, (this.files.get(report.verdict) ?? 0) + 1);
    for (const each of report.functions ?? []) {
      this.functions.set(each.verdict, (this.functions.get(each.verdict) ?? 0) + 1);
      this.unproved.get(each.verdict)?.push(lineFor(report.file, each));
    }
  }

  lines(): string[] {
    if (!this.hasOnlyReports) return [];
    const totals = counted("file", this.files);
    if (this.functions.size === 0) return [totals];
    const unproved = [...this.unproved.values()].flatMap((lines) =>
      lines.length > MOST_LISTED
        ? [...lines.slice(0, MOST_LISTED), `... and ${lines.length - MOST_LISTED} more`]
        : lines,
    );
    const hint = unproved.length > 0 ? ["For all that is known of one, run its file with --entry FUNCTION."] : [];
    return ["", ...unproved, ...hint, counted("function", this.functions), totals];
  }
}
