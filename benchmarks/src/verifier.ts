// The worker of the soundness campaign.
import { parentPort } from "node:worker_threads";
import { type Report, type VerifyOptions, verify } from "@dtinv/pipeline";

/** What the worker is asked. */
export interface Question {
  readonly text: string;
  readonly options: VerifyOptions & { readonly timeout: number };
}

/** What it answers. */
export interface Answer extends Pick<Report, "verdict" | "reason"> {
  /** Set if the worker is of no more use: it hung or died, or its solver broke down. */
  readonly isBroken?: boolean;
}

async function answer({ text, options }: Question): Promise<Answer> {
  try {
    const { report, solverAborted } = await verify(text, options);
    return { verdict: report.verdict, reason: report.reason, isBroken: solverAborted };
  } catch (error) {
    return { verdict: "error", reason: error instanceof Error ? error.stack : String(error) };
  }
}

parentPort?.on("message", async (question: Question) => parentPort?.postMessage(await answer(question)));
