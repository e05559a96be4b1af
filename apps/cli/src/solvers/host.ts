import { MessageChannel } from "node:worker_threads";
import { SolverProcess } from "./process.js";
import type { Line, Request } from "./protocol.js";

/** Runs the installed solvers for one worker. Its queries are synchronous, so it waits while this thread talks to them. */
export class SolverHost {
  /** For the worker. */
  readonly line: Line;
  private readonly ports = new MessageChannel();
  private readonly open = new Map<number, SolverProcess>();
  /** Processes that were started ahead of need, by command. */
  private readonly spares = new Map<string, SolverProcess[]>();

  constructor() {
    this.line = { port: this.ports.port2, bell: new Int32Array(new SharedArrayBuffer(4)) };
    this.ports.port1.on("message", (request: Request) => this.serve(request));
  }

  /** Has a process ready for each of some commands, so that they start while the worker reads its file. */
  prepare(commands: readonly string[]): void {
    for (const command of new Set(commands)) {
      const spares = this.spares.get(command) ?? [];
      while (spares.length < commands.filter((other) => other === command).length)
        spares.push(new SolverProcess(command));
      this.spares.set(command, spares);
    }
  }

  private serve(request: Request): void {
    const { channel } = request;
    if (request.kind === "close") {
      this.open.get(channel)?.close();
      this.open.delete(channel);
      return;
    }
    const solver =
      this.open.get(channel) ?? this.spares.get(request.command)?.shift() ?? new SolverProcess(request.command);
    this.open.set(channel, solver);
    solver.run(request.script, (reply) => {
      this.ports.port1.postMessage(reply);
      Atomics.store(this.line.bell, 0, 1);
      Atomics.notify(this.line.bell, 0);
    });
  }

  close(): void {
    this.ports.port1.close();
    for (const solver of [...this.open.values(), ...[...this.spares.values()].flat()]) solver.close();
  }
}
