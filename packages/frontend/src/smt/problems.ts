import {
  type Clause,
  type HornSystem,
  InputError,
  type Language,
  namesOf,
  type Predicate,
  type Problem,
  type Term,
  uniqueNames,
} from "@dtinv/core";
import { readFormula } from "../formula.js";
import { parameterNamed } from "../program/clauses.js";
import { clausesOf } from "./clauses.js";
import { asTerm, Elaborator, type Formula } from "./elaborate.js";
import { type Expression, excerpt, Script } from "./expression.js";

/** Commands that change nothing about the problem. */
const IGNORED = /^(set-(logic|info|option|feature|options)|get-[a-z-]+|echo)$/;

/** Reads a user's formula over a predicate's parameters: SMT-LIB if it looks like it, and otherwise infix. */
function formulaOver(predicate: Predicate, text: string): Term {
  if (!/^\s*\(\s*([-+*=<>]+|and|or|not|ite|let|xor|distinct|forall|exists|select)[\s(]/.test(text))
    return readFormula(text, { lookup: (name) => parameterNamed(predicate, name) });
  const script = new Script(text);
  if (script.commands.length > 1) script.fail(script.commands[1], "expected only one formula");
  const reader = new Elaborator(script);
  const terms = predicate.parameters.map((parameter) => reader.fresh(parameter));
  const formula = reader.formula(
    script.commands[0],
    predicate.parameters.map(({ name }, i) => [name, terms[i]]),
  );
  return asTerm(formula) ?? script.fail(script.commands[0], "only integers can be quantified in an invariant");
}

function problem(language: Language, { text }: Script, system: HornSystem): Problem {
  const warnings = system.clauses.some((clause) => !clause.head)
    ? []
    : ["The file has no query, so there is nothing to prove."];
  return {
    language,
    text,
    system,
    warnings,
    assumptions: [],
    parseFormula: (formula, predicate) => formulaOver(system.predicates[predicate], formula),
  };
}

/** A Horn file names no parameters, so each predicate borrows the names from a clause that reads or writes it. */
function withParameterNames(predicates: readonly Predicate[], clauses: readonly Clause[]): Predicate[] {
  const names = new Map<number, string[]>();
  const loops = clauses.filter(({ body, head }) => body[0] === head?.predicate);
  for (const { body, variables } of [...loops, ...clauses]) {
    const left = namesOf(variables);
    for (const predicate of body) {
      const own = left.splice(0, predicates[predicate].parameters.length);
      if (!names.has(predicate)) names.set(predicate, own);
    }
  }
  return predicates.map((predicate, index) => {
    const unique = uniqueNames(predicate.parameters.map(({ name }, i) => names.get(index)?.[i] ?? name));
    return {
      ...predicate,
      parameters: predicate.parameters.map((parameter, i) => ({ ...parameter, name: unique[i] })),
    };
  });
}

function negation(inner: Formula, { offset }: Expression): Formula {
  return { kind: "negation", sort: "Bool", offset, inner };
}

/** The commands of a script as their name and all their items. */
function commandsOf(script: Script): { name: string; command: Expression; items: readonly Expression[] }[] {
  if (script.commands.length === 0) throw new InputError("the file holds no command", script.locate(0));
  return script.commands.map((command) => {
    const items = script.list(command, "a command in parentheses", 1);
    return { name: script.symbol(items[0]), command, items };
  });
}

/** A clause does not count for a question before it. And `assert` belongs to `check-sat` as `rule` does to `query`. */
const CANNOT_FOLLOW = new Map([
  ["assert", ["check-sat", "rule", "query"]],
  ["rule", ["query", "assert"]],
  ["query", ["assert"]],
]);

/** Reads Horn clauses, in the CHC-COMP format or in Z3's dialect with `rule` and `query`. */
export function parseHorn(text: string): Problem {
  const script: Script = new Script(text);
  const reader = new Elaborator(script);
  const clauses: Clause[] = [];
  const seen = new Set<string>();
  for (const { name, command, items } of commandsOf(script)) {
    if (name === "exit") break;
    const clash = CANNOT_FOLLOW.get(name)?.find((earlier) => seen.has(earlier));
    if (clash)
      script.fail(command, `"${name}" after "${clash}" is not supported, since the file then poses two problems`);
    seen.add(name);
    if (name === "declare-fun" || name === "declare-rel") {
      script.list(command, "a name and a list of sorts", name === "declare-fun" ? 4 : 3);
      const parameters = script
        .list(items[2], "a list of sorts")
        .map((sort, i) => ({ name: `x${i}`, ...script.type(sort) }));
      if (name === "declare-fun" && script.type(items[3]).sort !== "Bool")
        script.fail(items[3], "an uninterpreted function or constant is not supported; only predicates are");
      reader.declarePredicate(items[1], parameters);
    } else if (name === "declare-const" && items[2]?.text === "Bool") reader.declarePredicate(items[1], []);
    else if (name === "declare-var")
      reader.declareVariable(script.symbol(script.list(command, "a name and a sort", 3, 3)[1]), script.type(items[2]));
    else if (name === "define-fun") reader.define(command);
    else if (name === "assert" || name === "rule" || name === "query") {
      const [, body] = script.list(command, `a formula after "${name}"`, 2, name === "assert" ? 2 : undefined);
      reader.begin();
      const queried =
        name === "query" && body.text !== undefined
          ? reader.predicates[reader.predicateNamed(body.text) ?? -1]
          : undefined;
      const formula = queried
        ? reader.call(
            body,
            queried.name,
            queried.parameters.map((each) => reader.fresh(each)),
          )
        : reader.formula(body);
      const shown = excerpt(body.items?.[0]?.text === "forall" ? body.items[2] : name === "query" ? command : body);
      for (const clause of clausesOf(
        script,
        command,
        shown,
        name === "query" ? negation(formula, body) : formula,
        reader.variables,
        reader.predicates,
      ))
        clauses.push(clause);
    } else if (name === "check-sat") script.list(command, "nothing after check-sat", 1, 1);
    else if (!IGNORED.test(name)) script.fail(command, `the command "${name}" is not supported in a Horn file`);
  }
  const queryDialect = seen.has("query");
  const result = problem("horn", script, { predicates: withParameterNames(reader.predicates, clauses), clauses });
  // Cut off between two commands, a file still parses, and would be safe for lack of its query.
  if (!seen.has("check-sat") && !queryDialect && result.warnings.length > 0)
    script.fail({ offset: text.trimEnd().length }, "the file ends too early: it has no query and no (check-sat)");
  return { ...result, queryDialect };
}

/** Reads a problem of the SyGuS invariant track, in version 1 or 2. */
export function parseSygus(text: string): Problem {
  const script: Script = new Script(text);
  const reader = new Elaborator(script);
  const clauses: Clause[] = [];
  let constrained = false;
  let asked = false;
  /** The state's own variables, in a file of version 1. */
  const primed = new Map<string, Expression>();
  for (const { name, command, items } of commandsOf(script)) {
    if (name === "synth-inv" || (name === "synth-fun" && items[3]?.text === "Bool")) {
      const length = name === "synth-inv" ? 3 : 4;
      if (script.list(command, "a name and parameters", length).length > length)
        script.fail(items[length], "a grammar for the invariant is not supported");
      reader.declarePredicate(items[1], script.binders(items[2]));
    } else if (name === "define-fun") reader.define(command);
    else if (name === "check-synth") asked = true;
    else if (name === "inv-constraint") {
      if (asked) script.fail(command, '"inv-constraint" after "check-synth" is not supported');
      const [, invariant, pre, trans, post] = script.list(command, "four names", 5, 5);
      const predicate =
        reader.predicates[reader.predicateNamed(script.symbol(invariant)) ?? -1] ??
        script.fail(invariant, `"${invariant.text}" is not a synth-inv`);
      reader.begin();
      const now = predicate.parameters.map((each) => reader.fresh(each));
      const next = predicate.parameters.map((each) => reader.fresh({ ...each, name: `${each.name}!` }));
      const call = (callee: Expression, args: Term[]): Formula => {
        const result = reader.call(callee, script.symbol(callee), args);
        return result.sort === "Bool" ? result : script.fail(callee, `"${callee.text}" must give a Bool`);
      };
      const rule = (at: Expression, premises: Formula[], conclusion: Formula): void => {
        const formula: Formula = {
          kind: "any",
          sort: "Bool",
          offset: at.offset,
          parts: [...premises.map((premise) => negation(premise, at)), conclusion],
        };
        clauses.push(...clausesOf(script, at, script.symbol(at), formula, reader.variables, reader.predicates));
      };
      rule(pre, [call(pre, now)], call(invariant, now));
      rule(trans, [call(invariant, now), call(trans, [...now, ...next])], call(invariant, next));
      rule(post, [call(invariant, now)], call(post, now));
      constrained = true;
    } else if (name === "declare-var" || name === "declare-primed-var") {
      const declared = script.symbol(script.list(command, "a name and a sort", 3, 3)[1]);
      reader.declareVariable(declared, script.type(items[2]));
      if (name === "declare-primed-var") primed.set(declared, command);
    } else if (!IGNORED.test(name))
      script.fail(command, `the command "${name}" is not part of the SyGuS invariant track`);
  }
  if (!constrained) script.fail({ offset: text.trimEnd().length }, "the file ends too early: it has no inv-constraint");
  for (const [name, command] of primed) {
    if (reader.mentioned.has(name))
      script.fail(command, `a definition that uses "${name}" without taking it as a parameter is not supported`);
  }
  const used = new Set(clauses.flatMap(({ variables }) => namesOf(variables)));
  const idleVariables = [...reader.mentioned.values()].filter(({ name }) => !used.has(name));
  return {
    ...problem("sygus", script, { predicates: reader.predicates, clauses }),
    idleVariables,
    sygusVersion: primed.size > 0 ? 1 : undefined,
  };
}
