import type { HornSystem } from "@dtinv/core";
import { type Analysis, emit, FORMATS, type Format, Inexpressible, toCsv } from "@dtinv/pipeline";
import type { Run } from "../protocol.js";
import type { Labelled } from "./rows.js";

declare const VERSION: string;

/** The result in every format, or why a format does not apply. */
export async function filesOf({ report, problem, outcome }: Analysis): Promise<Run["files"]> {
  if (!problem) return {};
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(problem.text)));
  const provenance = {
    file: report.file,
    sha256: Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join(""),
    version: VERSION,
    uuid: crypto.randomUUID(),
    created: new Date(),
  };
  const formats = Object.entries(FORMATS).map(([format, { extension }]) => {
    try {
      return [format, { extension, text: emit(format as Format, problem, outcome, provenance) }];
    } catch (error) {
      if (!(error instanceof Inexpressible)) throw error;
      return [format, { extension, refusal: error.message }];
    }
  });
  return {
    ...Object.fromEntries(formats),
    json: { extension: "json", text: `${JSON.stringify(report)}\n` },
  };
}

/** The states as a table. */
export function samplesFile(system: HornSystem, points: readonly Labelled[]): Run["files"] {
  return { samples: { extension: "csv", text: toCsv(system, points) } };
}
