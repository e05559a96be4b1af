import type { CertificateReport } from "./report-types.js";

/** How a proof was certified, as a sentence. */
export function describeCertificate({ clauses, rewritten }: CertificateReport): string {
  return rewritten.length === 0
    ? "Certified: the solver proved each clause as it stands."
    : `Certified with dtinv's own rewriting for ${rewritten.length} of ${clauses} clauses, which the solver did not decide as they stand.`;
}
