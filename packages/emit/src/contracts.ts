import { asInt, type CFile, conjuncts, type FunctionInfo, namesOf, type Term, TRUE, toInfix } from "@dtinv/core";
import { annotation, type Edit } from "./edits.js";
import { Inexpressible } from "./errors.js";

/** A term in ACSL. */
export function toAcsl(term: Term, names: readonly string[]): string {
  return toInfix(term, names, { booleans: ["\\false", "\\true"], equivalence: "<==>" });
}

const NOTHING = "assigns \\nothing;";

function definedContract(c: CFile, { name }: FunctionInfo): string[] {
  const summary = c.summary(name);
  if (!summary)
    throw new Inexpressible(`"${name}" needs a contract, and its loops, arrays or choices rule out an exact one`);
  const { variables, parameterCount, requires, returns, result, writes } = summary;
  const [now, before] = [
    namesOf(variables),
    variables.map((each, i) => (i < parameterCount ? each.name : `\\old(${each.name})`)),
  ];
  const equation = (target: string, value: Term | undefined): string[] =>
    value ? [`ensures ${target} == (${toAcsl(asInt(value), before)});`] : [];
  return [
    ...conjuncts(requires).map((part) => `requires ${toAcsl(part, now)};`),
    writes.length > 0 ? `assigns ${writes.map((each) => each.name).join(", ")};` : NOTHING,
    ...(returns === TRUE ? [] : [`ensures ${toAcsl(returns, before)};`]),
    ...equation("\\result", result),
    ...writes.flatMap((each) => equation(each.name, each.value)),
  ];
}

function contract(c: CFile, info: FunctionInfo): string[] {
  switch (info.role) {
    case "assert":
      return ["requires condition != 0;", NOTHING];
    case "assume":
      return [NOTHING, "ensures condition != 0;"];
    case "fail":
      return ["requires \\false;", NOTHING];
    case "exit":
      return [NOTHING, "ensures \\false;"];
    case "choice":
      return [NOTHING, ...(info.name === "rand" ? ["ensures \\result >= 0;"] : [])];
    case "body":
      return definedContract(c, info);
  }
}

/** A C prototype. Without known parameters, it has none but the condition of an assertion or an assumption. */
export function prototype({ name, role, returns, parameters }: FunctionInfo): string {
  const tests = role === "assert" || role === "assume";
  const list = (parameters ?? (tests ? [{ type: "int", name: "" }] : undefined))?.map(
    (each, i) => `${each.type} ${tests && i === 0 ? "condition" : each.name || `argument${i}`}`,
  );
  return `${returns} ${name}(${list ? list.join(", ") || "void" : ""})`;
}

/** A contract for each function that `main` can call: at its declaration, or on a prototype at the top of the file. */
export function contractEdits(source: string, c: CFile): Edit[] {
  const includes = (header: string): boolean => c.headers.some(({ name }) => name === header);
  const fromLibrary = ({ name, role, standard, defined, position }: FunctionInfo): boolean =>
    !defined &&
    !position &&
    (name === "assert"
      ? includes("assert.h")
      : role === "exit"
        ? includes("stdlib.h")
        : standard && c.headers.some((header) => /^std(io|lib)/.test(header.name)));
  const inFile = (info: FunctionInfo): boolean =>
    info.position !== undefined && !info.position.file && info.role !== "assert" && info.role !== "assume";
  const needed = c.functions.filter((info) => info.called && !fromLibrary(info));
  const shared = (info: FunctionInfo): boolean =>
    c.functions.some((other) => other !== info && other.position?.offset === info.position?.offset);
  return needed
    .map((info) =>
      inFile(info) && !shared(info)
        ? annotation(source, info.position?.offset ?? 0, contract(c, info))
        : {
            offset: 0,
            text: `/*@ ${contract(c, info).join(" ")} */ ${info.role === "exit" && !info.parameters && info.name !== "abort" ? `void ${info.name}(int)` : prototype(info)};\n`,
          },
    )
    .sort((a, b) => Number(b.text.endsWith(";\n")) - Number(a.text.endsWith(";\n")));
}
