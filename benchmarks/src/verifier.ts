// The worker of a `WarmVerifier`.
import { parentPort } from "node:worker_threads";
import { verify } from "@dtinv/pipeline";
import type { Answer, Question } from "./warm.js";

async function answer({ text, options }: Question): Promise<Answer> {
  try {
    const { report, solverAborted } = await verify(text, options);
    return { verdict: report.verdict, reason: report.reason, isBroken: solverAborted };
  } catch (error) {
    return { verdict: "error", reason: error instanceof Error ? error.stack : String(error) };
  }
}

parentPort?.on("message", async (question: Question) => parentPort?.postMessage(await answer(question)));
