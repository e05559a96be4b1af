// A sampler that declares all that it can take. It knows one start of Figure 1, and leaves the rest to the solver.
export default {
  name: "one-state",
  bits: true,
  joins: true,
  start: ({ sample }) => ({ grow: () => void sample.markGood(sample.point(0, [0n, 1n])) }),
  startOnArrays: () => ({ reached: [], grow: () => undefined, fails: () => false }),
};
