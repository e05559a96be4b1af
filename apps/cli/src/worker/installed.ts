import { receiveMessageOnPort } from "node:worker_threads";
import { type Channel, createSmtSolver } from "@dtinv/checker";
import { type Solver, SolverAbort } from "@dtinv/core";
import type { Line, Reply, Request } from "../solvers/protocol.js";

let channels = 0;

function channelTo(command: string, { port, bell }: Line): Channel {
  const channel = channels++;
  const send = (request: Request): void => port.postMessage(request);
  return {
    run: (script) => {
      Atomics.store(bell, 0, 0);
      send({ kind: "run", channel, command, script });
      // If the solver hangs, the main thread ends this one at the time limit.
      while (Atomics.load(bell, 0) === 0) Atomics.wait(bell, 0, 0);
      const reply: Reply = receiveMessageOnPort(port)?.message;
      if ("fault" in reply) throw new SolverAbort(reply.fault);
      return reply.output;
    },
    close: () => send({ kind: "close", channel }),
  };
}

/** Opens an installed solver, and asks it which one it is. */
export async function openInstalled(command: string, line: Line): Promise<Solver> {
  const unused = [channelTo(command, line)];
  const name = /^\(:name "(z3|cvc5)"\)\s*$/.exec(unused[0].run("(get-info :name)").toLowerCase())?.[1];
  if (name !== "z3" && name !== "cvc5") throw new SolverAbort("the solver does not answer as Z3 or cvc5 does");
  const solver = createSmtSolver(name, () => unused.pop() ?? channelTo(command, line));
  const close = (): void => {
    unused.pop()?.close();
    solver.close();
  };
  return { ...solver, close };
}
