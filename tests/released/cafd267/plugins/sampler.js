// A sampler that knows one start of Figure 1, and leaves the rest to the solver's counterexamples.
export default {
  name: "one-state",
  start: ({ sample }) => ({ grow: () => void sample.markGood(sample.point(0, [0n, 1n])) }),
};
