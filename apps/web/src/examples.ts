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
  "maximum.c": "An array, with a quantified invariant",
  "partition.c": "Two segments of an array",
  "find.c": "A function with a contract",
  "gcd.c": "A summary of a recursive function",
  "stairs.c": "A bug in a tree of calls",
  "sum.spl": "A running sum",
  "ring.c": "A ring buffer: structs, pointers and bits",
  "stack.c": "A counter beside a linked list",
  "off-by-one.c": "A run-time error (tick bounds)",
  "rotate.c": "A bug in bytes, traced by the interpreter",
  "clauses.smt2": "Horn clauses with large constants",
  "lock.sl": "SyGuS with a Boolean",
}).map(([name, title]) => ({ name, title, source: FILES[`../../../examples/${name}`] }));
