// A feature set: each variable, and how far it is from two to five times another.
export default ({ int, mul, sub }) => ({
  name: "ratios",

  terms({ variables }) {
    const gaps = variables.flatMap((x) =>
      variables.filter((y) => y !== x).flatMap((y) => [2, 3, 4, 5].map((ratio) => sub(x, mul(int(ratio), y)))),
    );
    return [...variables, ...gaps];
  },
});
