// A learner that declares all that it can take. It always proposes the invariant of Figure 1.
export default ({ add, int, ne, variable }) => {
  const candidate = [ne(add(variable(0), variable(1)), int(0))];
  return {
    name: "fixed",
    bits: true,
    rows: true,
    joins: true,
    share: () => 1,
    start: () => ({ propose: () => ({ candidate }), guesses: () => candidate }),
  };
};
