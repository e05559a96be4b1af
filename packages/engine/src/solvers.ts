import { hasBits, type Solver, TRUE } from "@dtinv/core";
import type { Stages } from "./options.js";
import type { Supervisor } from "./supervisor.js";

/** What a query is charged if its solver does not say. */
const USUAL_WORK = 1000;

/** The search's solver and the certifier's. Each is opened when it is first needed, and its work goes on the meter. */
export class Solvers {
  private readonly byUser = new Map<"search" | "certifier", Solver>();
  private readonly opened = new Set<Solver>();

  constructor(
    private readonly stages: Stages,
    private readonly supervisor: Supervisor,
  ) {}

  /** The search's solver, if it has been opened. */
  get ifOpen(): Solver | undefined {
    return this.byUser.get("search");
  }

  async of(user: "search" | "certifier"): Promise<Solver> {
    const solver = this.byUser.get(user) ?? (await this.open(user));
    this.byUser.set(user, solver);
    return solver;
  }

  private async open(user: "search" | "certifier"): Promise<Solver> {
    const { stages, supervisor } = this;
    const outer = supervisor.enter("load");
    const solver = await (user === "certifier" && stages.openCertifier ? stages.openCertifier() : stages.openSolver());
    supervisor.enter(outer);
    this.opened.add(solver);
    return {
      arrays: solver.arrays,
      bits: solver.bits,
      check: (query) => {
        supervisor.enforceLimits();
        const { background = TRUE, formulas, tracked = [] } = query;
        if (!solver.bits && hasBits([background, ...formulas, ...tracked])) return { status: "unknown" };
        const answer = solver.check(query);
        supervisor.counts.queries++;
        supervisor.meter.spent += answer.work ?? USUAL_WORK;
        return answer;
      },
      close: () => undefined,
    };
  }

  close(): void {
    for (const solver of this.opened) solver.close();
  }
}
