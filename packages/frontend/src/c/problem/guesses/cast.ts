// The integers and the arrays that the guesses at a loop speak of.
import type { Code, Of, Station } from "../../lower/code/code.js";
import { pathOf, withoutSubscripts } from "../../memory/paths.js";
import type { Contract, Location, Term } from "../../typed/logic.js";
import type { Expression, Place } from "../../typed/program.js";
import { operandsOf } from "../../typed/walk.js";
import { subtermsOf } from "../../typed/walk-logic.js";

/** How many variables of each kind the guesses speak of. Those that were declared last are nearest to the loop. */
const MOST_VARIABLES = 6;

/** The names that a loop has. */
export interface Cast {
  /** The integers that the function changes. */
  readonly varying: readonly string[];
  /** Those of them that a loop tests. */
  readonly counters: readonly string[];
  readonly fixed: readonly string[];
  /** Those of the fixed ones that a loop or a range of the contract ends at. */
  readonly lengths: readonly string[];
  /** Those of the lengths that are constants. */
  readonly sizes: readonly string[];
  /** Where a range may end while the loop runs, such as `i`, `i + 1` or `n - i`. */
  readonly ends: readonly string[];
  /** The arrays that the function changes, and that had a value at the entry. */
  readonly written: readonly string[];
  /** The pointers of the entry whose targets it changes. */
  readonly outputs: readonly string[];
}

function locationsIn(term: Term): readonly Location[] {
  return term.kind === "valid" ? term.locations : term.kind === "separated" ? term.sets.flat() : [];
}

/** The names of the variables at which the ranges of a contract end. */
function namesInRanges({ requires, assigns }: Contract): string[] {
  const required = requires.flatMap(({ term }) => subtermsOf(term)).flatMap(locationsIn);
  const locations = [
    ...required,
    ...assigns.flatMap((frame) => (Array.isArray(frame.locations) ? (frame.locations as Location[]) : [])),
  ];
  const ends = locations.flatMap(({ spans }) => spans).flatMap(({ first, last }) => [first ?? [], last ?? []].flat());
  return ends.flatMap((end) => subtermsOf(end)).flatMap((term) => (term.kind === "variable" ? term.variable.name : []));
}

/** The constants greater than 1 that some loops compare with in their tests. */
function sizesAt(loops: readonly Of<"loop">[]): string[] {
  const constants = (node: Expression | Place): string[] =>
    node.kind === "constant" && node.value > 1n ? [`${node.value}`] : operandsOf(node).flatMap(constants);
  const tests = loops.flatMap(({ body, site }) =>
    body.filter((step) => step.kind === "if" && step.test?.offset === site.position.offset),
  );
  return [...new Set(tests.flatMap((test) => (test.kind === "if" ? constants(test.condition) : [])))];
}

export function castAt({ output, theory, stations, facts, slots }: Code, { head, activation }: Station): Cast {
  const integers = [...head.scope].filter(
    ([, index]) => output.builder.variables[index].sort === "Int" && slots.owners.get(index)?.role !== "target",
  );
  const [varying, fixed] = [false, true].map((isFixed) =>
    integers
      .filter(([, index]) => theory.isFixed(index) === isFixed)
      .map(([name]) => name)
      .slice(-MOST_VARIABLES),
  );
  const loops = stations.flatMap((station) => (station.activation === activation ? (station.loop ?? []) : []));
  const tested = new Set(loops.flatMap((loop) => loop.tested.map(({ name }) => name)));
  const isCounter = (name: string): boolean => tested.has(name) || name.startsWith("(");
  const counters = varying.some(isCounter) ? varying.filter(isCounter) : varying;
  const { contract } = facts.task.entry;
  const inRanges = contract ? namesInRanges(contract) : [];
  const isLength = (name: string): boolean =>
    [...tested, ...inRanges].includes(/^\\at\((\w+),/.exec(name)?.[1] ?? name);
  const named = fixed.some(isLength) ? fixed.filter(isLength) : fixed.filter((name) => !name.startsWith("("));
  const sizes = sizesAt(loops);
  const lengths = [...named, ...sizes];
  const ends = counters.flatMap((name) => [
    name,
    `${name} + 1`,
    `${name} - 1`,
    ...lengths.map((length) => `${length} - ${name}`),
  ]);
  const changed = [...facts.objects].filter(
    (object) => object.isObservable && object.root.leaves.some(({ isChanged }) => isChanged),
  );
  const outputs = [...facts.outside.sources.values()].filter(({ object }) => changed.includes(object));
  const globals = changed
    .filter(({ variable }) => variable?.type.kind === "array")
    .map(({ root }) => withoutSubscripts(pathOf(root)));
  const arrays = outputs.filter(({ object }) => object.isRow).map(({ path }) => path);
  return {
    varying,
    counters,
    fixed,
    lengths,
    sizes,
    ends,
    written: [...arrays, ...globals],
    outputs: outputs.map(({ path }) => path),
  };
}
