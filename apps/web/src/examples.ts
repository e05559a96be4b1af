const FILES = import.meta.glob<string>("../../../examples/*.{c,spl,smt2,sl}", {
  query: "?raw",
  import: "default",
  eager: true,
});

/** The gallery: each file, and the one thing that it teaches. */
export const EXAMPLES = Object.entries({
  "figure1.spl": "Figure 1 of the paper",
  "phases.c": "Two phases need a split",
  "bug.c": "A bug to step through",
  "parity.spl": "A congruence",
  "nested.c": "Nested loops",
  "division.c": "A polynomial invariant",
  "wraparound.c": "Wrap-around in a narrow type",
  "clauses.smt2": "Horn clauses with large constants",
  "lock.sl": "SyGuS with a Boolean",
}).map(([name, title]) => ({ name, title, source: FILES[`../../../examples/${name}`] }));
