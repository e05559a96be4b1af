// A learner of the kind that sees the whole task. It always proposes the invariant of Figure 1.
export default ({ add, int, ne, variable }) => ({
  name: "fixed",
  start: () => ({ propose: () => ({ candidate: [ne(add(variable(0), variable(1)), int(0))] }) }),
});
