import type { Candidate, CFile, FunctionInfo, HornSystem } from "@dtinv/core";
import { annotation, type Edit, intoAnnotation, remark } from "./edits.js";
import { Inexpressible } from "./errors.js";
import { type Contract, functionContract } from "./function-contract.js";
import type { LoopInvariant } from "./loops.js";
import { recursiveContract } from "./recursive-contract.js";

/** Frama-C refuses any declaration of `assert`, so a call of it goes to a function of another name. */
const RENAME_ASSERT = "#ifdef __FRAMAC__\n#define assert(condition) dtinv_assert(condition)\n#endif\n";
const NOTHING = "assigns \\nothing;";

/** What the contracts of a file's functions are made from. */
export interface Proved {
  readonly loops: readonly LoopInvariant[];
  readonly proofs: readonly { readonly system: HornSystem; readonly invariants: Candidate }[];
}

function contractOf(c: CFile, info: FunctionInfo, { loops, proofs }: Proved): Contract {
  switch (info.role) {
    case "assert":
      return { requires: ["requires condition != 0;"], promises: [NOTHING] };
    case "assume":
      return { requires: [], promises: [NOTHING, "ensures condition != 0;"] };
    case "fail":
      return { requires: ["requires \\false;"], promises: [NOTHING] };
    case "exit":
      return { requires: [], promises: [NOTHING, "ensures \\false;"] };
    case "choice": {
      const bounds = info.range ? [`ensures ${info.range[0]} <= \\result <= ${info.range[1]};`] : [];
      return { requires: [], promises: [NOTHING, ...bounds] };
    }
    case "body": {
      const recursive = proofs
        .map(({ system, invariants }) => recursiveContract(system, invariants, info))
        .find(Boolean);
      if (recursive) return recursive;
      const summary = c.summary(info.name);
      if (!summary)
        throw new Inexpressible(
          `"${info.name}" needs a contract, and uses pointers, arrays, structs, bit operations or a recursive function, for which none is written`,
        );
      return functionContract(info.name, summary, loops);
    }
  }
}

/** The parameters of the verifiers' functions that take more than a condition. */
const IMPLIED_PARAMETERS = new Map([
  ["__CPROVER_assert", ["int", "const char *"]],
  ["__ESBMC_assert", ["int", "const char *"]],
  ["klee_make_symbolic", ["void *", "unsigned long", "const char *"]],
]);

/** A type's name in a form that a declared name can follow, which that of a pointer to a function or an array is not. */
function specifier(type: string): string {
  return /[([]/.test(type) ? `__typeof__(${type})` : type;
}

/** A C prototype. Without known parameters, it has none but the condition of an assertion or an assumption. */
export function prototype({ name, role, returns, parameters }: FunctionInfo): string {
  const tests = role === "assert" || role === "assume";
  const implied = IMPLIED_PARAMETERS.get(name) ?? (tests ? ["int"] : undefined);
  const list = (parameters ?? implied?.map((type) => ({ type, name: "" })))?.map(
    (each, i) => `${specifier(each.type)} ${tests && i === 0 ? "condition" : each.name || `argument${i}`}`,
  );
  return `${specifier(returns)} ${name}(${list ? list.join(", ") || "void" : ""})`;
}

/** The built-in headers that declare no function, or that Frama-C does not have. */
const WITHOUT_LIBRARY = /^(assert|limits|std(bool|def|int))\.h$|\/|smack/;

/** Whether one of Frama-C's own headers gives a function its contract. */
function isFromLibrary({ headers }: CFile, { name, role, standard, defined, position }: FunctionInfo): boolean {
  if (defined || position) return false;
  if (name === "assert") return headers.some((header) => header.name === "assert.h");
  if (role === "exit") return headers.some((header) => header.name === "stdlib.h");
  return standard && headers.some((header) => !WITHOUT_LIBRARY.test(header.name));
}

/** The offset of the declaration in the file that a function's contract can stand on, if there is one. */
function ownDeclaration({ functions }: CFile, info: FunctionInfo): number | undefined {
  const { position, role, sharesDeclaration } = info;
  // The contract of an assertion or an assumption has its own name for the parameter.
  if (!position || position.file || sharesDeclaration || role === "assert" || role === "assume") return undefined;
  const isThere = ({ position: other }: FunctionInfo): boolean => !other?.file && other?.offset === position.offset;
  // One use of a macro may declare several.
  return functions.filter(isThere).length === 1 ? position.offset : undefined;
}

/** Puts a contract on a declaration, in the comment that is there if there is one. */
function onDeclaration(source: string, offset: number, info: FunctionInfo, contract: Contract): Edit[] {
  const { requires, promises } = contract;
  const reasons = (at: number): Edit[] => (contract.remark ? [remark(source, at, contract.remark)] : []);
  if (!info.contract || info.contractEnd === undefined)
    return [...reasons(offset), annotation(source, offset, [...requires, ...promises])];
  return [
    ...reasons(info.contract[0]),
    intoAnnotation(source, info.contract, "start", requires),
    intoAnnotation(source, info.contract, info.contractEnd, promises),
  ];
}

/** A further declaration of a function, which names the parameters if its contract needs them. */
function declarationOf(info: FunctionInfo): string {
  const { name, role, position, parameters } = info;
  const needsNames = role === "body" || role === "assert" || role === "assume";
  // This cannot disagree with the file's own, whatever qualifiers, attributes and further arguments that has.
  if (position && !needsNames) return `extern __typeof__(${name}) ${name}`;
  return role === "exit" && !parameters && name !== "abort" ? `void ${name}(int)` : prototype(info);
}

/** A line that declares a function with its contract. */
function onPrototype(info: FunctionInfo, { requires, promises, remark: reason }: Contract): string {
  const clauses = [...requires, ...promises];
  const comments = [
    ...(reason ? [`/* ${reason} */`] : []),
    ...(clauses.length > 0 ? [`/*@ ${clauses.join(" ")} */`] : []),
  ];
  return `${comments.join(" ")} ${declarationOf({ ...info, name: info.spelling ?? info.name })};\n`;
}

/**
 * A contract for each function that `main` can call: on its declaration, or else on a new prototype. That of an implicit
 * function goes before all its calls. Any other goes at the end of the file, where it follows every type that it names,
 * and the declaration that gives it its linkage.
 */
export function contractEdits(source: string, c: CFile, proved: Proved): Edit[] {
  if (c.functions.some(({ name, called }) => called && name === "klee_make_symbolic"))
    throw new Inexpressible("klee_make_symbolic writes through a pointer of no type, which WP's model of memory lacks");
  // The contract of a function without a body is all that is known of it.
  const isComplete = ({ role, defined, hasContract }: FunctionInfo): boolean =>
    !defined && hasContract === true && role !== "assert" && role !== "assume";
  const needed = c.functions.filter((info) => info.called && !isFromLibrary(c, info) && !isComplete(info));
  const first = needed.some(({ name }) => name === "assert") ? [RENAME_ASSERT] : [];
  const last: string[] = [];
  const edits: Edit[] = [];
  for (const info of needed) {
    const contract = contractOf(c, info, proved);
    const offset = ownDeclaration(c, info);
    if (offset !== undefined) edits.push(...onDeclaration(source, offset, info, contract));
    else if (info.position || info.parameters) last.push(onPrototype(info, contract));
    else first.push(onPrototype(info, contract));
  }
  // A blank line keeps them out of a last line that a backslash continues.
  const gap = /[\r\n]$/.test(source) ? "\n" : "\n\n";
  const ending = last.length > 0 ? [{ offset: source.length, text: gap + last.join("") }] : [];
  return [{ offset: 0, text: first.join("") }, ...edits, ...ending];
}
