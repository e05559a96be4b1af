import { parentPort } from "node:worker_threads";
import { verify } from "@dtinv/pipeline";

// The worker of a `WarmVerifier`.
parentPort?.on("message", async ({ text, options }) => {
  const { report } = await verify(text, options).catch((error: Error) => ({
    report: { verdict: "error", reason: error.stack },
  }));
  parentPort?.postMessage({ verdict: report.verdict, reason: report.reason });
});
