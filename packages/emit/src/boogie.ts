import {
  conjuncts,
  FALSE,
  type Head,
  type InfixStyle,
  not,
  type Outcome,
  type Problem,
  type Statement,
  substitute,
  type Term,
  TRUE,
  toInfix,
  uniqueNames,
  variable,
  within,
} from "@dtinv/core";
import { Inexpressible } from "./errors.js";
import { proofOf } from "./needs.js";

const KEYWORDS = new Set(
  `assert assume async axiom bool break call complete const datatype div else ensures exists extends false finite forall free function
  goto havoc hide if implementation int invariant is lambda mod modifies old par preserves procedure pure push pop real requires return
  returns reveal then true type unique uses var where while yield main quot rem fill total RNA RNE RTN RTP RTZ`.split(
    /\s+/,
  ),
);

const STYLE: InfixStyle = {
  booleans: ["false", "true"],
  equivalence: "<==>",
  conditional: (condition, whenTrue, whenFalse) => `if ${condition} then ${whenTrue} else ${whenFalse}`,
  division: (kind, dividend, divisor) =>
    kind === "div" || kind === "mod" ? `(${dividend} ${kind} ${divisor})` : `${kind}(${dividend}, ${divisor})`,
  chains: false,
  quantifier: (kind, variables, body) => `(${kind} ${variables.map((name) => `${name}: int`).join(", ")} :: ${body})`,
  store: (array, index, value) => `${array}[${index} := ${value}]`,
  fill: (value) => `fill(${value})`,
  total: (array, from, to) => `total(${array}, ${from}, ${to})`,
  bits: () => {
    throw new Inexpressible("the program has a bit operation on two variables, and Boogie's integers have none");
  },
};

const FILL = `// The array that has one value everywhere.
function {:builtin "MapConst"} fill(value: int): [int]int;
`;

const TOTAL = `// The sum of the cells from one index up to another.
function total(a: [int]int, from: int, to: int): int;
axiom (forall a: [int]int, from, to: int :: {total(a, from, to)} to <= from ==> total(a, from, to) == 0);
axiom (forall a: [int]int, from, to, k: int :: {total(a, from, to), a[k]}
  (from <= k && k + 1 == to ==> total(a, from, to) == total(a, from, k) + a[k]) &&
  (k == from && k < to ==> total(a, from, to) == a[k] + total(a, k + 1, to)));
axiom (forall a: [int]int, from, to, k, v: int :: {total(a[k := v], from, to)}
  total(a[k := v], from, to) == total(a, from, to) + (if from <= k && k < to then v - a[k] else 0));
`;

const TRUNCATING = `// C's division and remainder, which round toward zero.
function {:inline} quot(a: int, b: int): int { if a >= 0 then a div b else -((-a) div b) }
function {:inline} rem(a: int, b: int): int { if a >= 0 then a mod b else -((-a) mod b) }

`;

function jumpTargets(statements: readonly Statement[]): number[] {
  return statements.flatMap((each) =>
    each.kind === "goto"
      ? [each.label]
      : each.kind === "loop"
        ? jumpTargets(each.body)
        : each.kind === "if"
          ? jumpTargets([...each.whenTrue, ...each.whenFalse])
          : [],
  );
}

/** The program in Boogie, with each loop annotated. A recursive function is a procedure with its contract, and other calls are inlined. */
export function toBoogie({ program }: Problem, outcome: Outcome | undefined): string {
  if (!program) throw new Inexpressible("it is for programs, and this input is a set of clauses");
  const invariants = proofOf(outcome);
  const usesArrays = program.variables.some(({ sort }) => sort === "Array");
  const { procedures = [] } = program;
  const identifiers = uniqueNames(
    [...program.variables, ...procedures].map(({ name }) => name.replace(/\W/g, "_").replace(/^\d/, "_$&")),
    (name) =>
      (KEYWORDS.has(name) && (usesArrays || !/^(fill|total)$/.test(name))) || /^(bv|float|L)\d+(e\d+)?$/.test(name),
  );
  const names = identifiers.slice(0, program.variables.length);
  const procedureNames = identifiers.slice(program.variables.length);
  const show = (term: Term): string => toInfix(term, names, STYLE);
  const invariantAt = (head: Head | undefined): Term[] => {
    const index = program.heads.findIndex((each) => each.head === head);
    return index < 0
      ? []
      : conjuncts(
          substitute(
            invariants[index],
            program.heads[index].variables.map((each) => variable(each, program.variables[each].sort)),
          ),
        );
  };
  const targets = new Set([program, ...procedures].flatMap(({ body }) => jumpTargets(body)));
  const nested = (statements: readonly Statement[]): string[] => block(statements).map((line) => `  ${line}`);
  const lines = (statement: Statement, next: Statement | undefined): string[] => {
    switch (statement.kind) {
      case "assign":
        return [`${names[statement.target]} := ${show(statement.value)};`];
      case "choose":
      case "approximate": {
        const range = within(variable(statement.target), statement.range);
        return [`havoc ${names[statement.target]};${range === TRUE ? "" : ` assume ${show(range)};`}`];
      }
      case "assume":
      case "assert":
        return [`${statement.kind} ${show(statement.condition)};`];
      case "if": {
        const [yes, no] = [nested(statement.whenTrue), nested(statement.whenFalse)];
        if (yes.length === 0) return no.length > 0 ? [`if (${show(not(statement.condition))}) {`, ...no, "}"] : [];
        return [`if (${show(statement.condition)}) {`, ...yes, ...(no.length > 0 ? ["} else {", ...no] : []), "}"];
      }
      case "loop": {
        const [first, ...rest] = statement.body.filter(({ kind }) => kind !== "caveat");
        const exit =
          first?.kind === "if" && first.whenTrue.length === 0 && first.whenFalse.length === 1
            ? first.whenFalse[0]
            : undefined;
        const guarded =
          first?.kind === "if" && exit?.kind === "goto" && next?.kind === "label" && exit.label === next.label;
        const annotations = invariantAt(statement.head).map((part) => `  invariant ${show(part)};`);
        return [
          `while (${show(guarded ? first.condition : TRUE)}) // line ${statement.head.site.position.line}`,
          ...annotations,
          "{",
          ...nested(guarded ? rest : statement.body),
          "}",
        ];
      }
      case "label":
        // Boogie takes the assertions at the head of a cycle as its invariant.
        return targets.has(statement.label)
          ? [`L${statement.label}:`, ...invariantAt(statement.head).map((part) => `assert ${show(part)};`)]
          : [];
      case "goto":
        return [`goto L${statement.label};`];
      case "call": {
        const results = statement.results.map((index) => names[index]).join(", ");
        return [
          `call ${results && `${results} := `}${procedureNames[statement.procedure]}(${statement.args.map(show).join(", ")});`,
        ];
      }
      case "caveat":
        return [];
    }
  };
  const block = (statements: readonly Statement[]): string[] =>
    statements.flatMap((statement, i) => lines(statement, statements[i + 1]));
  const declare = (index: number, suffix = ""): string => {
    const { sort, range } = program.variables[index];
    const name = names[index] + suffix;
    const limits = range ? ` where ${toInfix(within(variable(0), range), [name], STYLE)}` : "";
    return `${name}: ${sort === "Array" ? "[int]int" : sort.toLowerCase()}${limits}`;
  };
  const declarations = [...program.variables.keys()].map((index) => `  var ${declare(index)};`);
  const recursive = procedures.flatMap(({ entry, exit, inputs, outputs, body }, number) => {
    const formals = [...inputs.map((index) => `${names[index]}#in`), ...outputs.map((index) => `${names[index]}#out`)];
    const contract = (keyword: string, head: Head): string[] => {
      const invariant = invariants[program.heads.findIndex((each) => each.head === head)] ?? FALSE;
      return conjuncts(invariant).map((part) => `  ${keyword} ${toInfix(part, formals, STYLE)};`);
    };
    const [taken, given] = [
      inputs.map((index) => declare(index, "#in")),
      outputs.map((index) => declare(index, "#out")),
    ];
    return [
      `procedure ${procedureNames[number]}(${taken.join(", ")}) returns (${given.join(", ")})`,
      ...contract("requires", entry),
      ...contract("ensures", exit),
      "{",
      ...declarations,
      ...inputs.map((index) => `  ${names[index]} := ${names[index]}#in;`),
      ...nested(body),
      ...outputs.map((index) => `  ${names[index]}#out := ${names[index]};`),
      "}",
      "",
    ];
  });
  const procedure = [...recursive, "procedure main()", "{", ...declarations, ...nested(program.body), "}", ""].join(
    "\n",
  );
  const needed = [
    [/\b(quot|rem)\(/, TRUNCATING],
    [/\bfill\(/, FILL],
    [/\btotal\(/, TOTAL],
  ] as const;
  return needed.map(([use, definition]) => (use.test(procedure) ? definition : "")).join("") + procedure;
}
