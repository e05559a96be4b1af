/** Each output format, with its usual extension and what it holds. */
export const FORMATS = {
  model: { extension: "model.smt2", description: "the answer as a Horn or SyGuS solver prints it" },
  definitions: { extension: "defs.smt2", description: "the invariants as bare define-funs" },
  horn: { extension: "smt2", description: "the input as CHC-COMP clauses" },
  smt2: { extension: "proof.smt2", description: "the proof obligations, each unsat" },
  acsl: { extension: "acsl.c", description: "the C file annotated for Frama-C's WP" },
  boogie: { extension: "bpl", description: "the annotated program for Boogie" },
  witness: { extension: "yml", description: "an SV-COMP witness, format 2.0" },
  harness: { extension: "harness.c", description: "C that makes the program fail" },
  dot: { extension: "dot", description: "the learned trees for Graphviz" },
  svg: { extension: "svg", description: "the learned trees as a picture" },
} as const;

/** The name of an output format. */
export type Format = keyof typeof FORMATS;
