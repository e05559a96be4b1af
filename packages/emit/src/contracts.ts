import type { Candidate, CFile, FunctionInfo, HornSystem } from "@dtinv/core";
import { annotation, type Edit, intoAnnotation } from "./edits.js";
import { Inexpressible } from "./errors.js";
import { functionContract } from "./function-contract.js";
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

function contract(c: CFile, info: FunctionInfo, { loops, proofs }: Proved): string[] {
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
      return [NOTHING, ...(info.range ? [`ensures ${info.range[0]} <= \\result <= ${info.range[1]};`] : [])];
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

/** A C prototype. Without known parameters, it has none but the condition of an assertion or an assumption. */
export function prototype({ name, role, returns, parameters }: FunctionInfo): string {
  const tests = role === "assert" || role === "assume";
  const implied = IMPLIED_PARAMETERS.get(name) ?? (tests ? ["int"] : undefined);
  const list = (parameters ?? implied?.map((type) => ({ type, name: "" })))?.map(
    (each, i) => `${each.type} ${tests && i === 0 ? "condition" : each.name || `argument${i}`}`,
  );
  return `${returns} ${name}(${list ? list.join(", ") || "void" : ""})`;
}

/** A contract for each function that `main` can call: at its declaration, or on a prototype at the top of the file. */
export function contractEdits(source: string, c: CFile, proved: Proved): Edit[] {
  if (c.functions.some(({ name, called }) => called && name === "klee_make_symbolic"))
    throw new Inexpressible("klee_make_symbolic writes through a pointer of no type, which WP's model of memory lacks");
  const includes = (header: string): boolean => c.headers.some(({ name }) => name === header);
  const fromLibrary = ({ name, role, standard, defined, position }: FunctionInfo): boolean =>
    !defined &&
    !position &&
    (name === "assert"
      ? includes("assert.h")
      : role === "exit"
        ? includes("stdlib.h")
        : standard && c.headers.some((header) => !/^(assert|limits|std(bool|def|int))\.h$|\/|smack/.test(header.name)));
  const inFile = (info: FunctionInfo): boolean =>
    info.position !== undefined && !info.position.file && info.role !== "assert" && info.role !== "assume";
  const needed = c.functions.filter((info) => info.called && !fromLibrary(info));
  const shared = (info: FunctionInfo): boolean =>
    c.functions.some((other) => other !== info && other.position?.offset === info.position?.offset);
  const staysInPlace = (info: FunctionInfo): boolean => inFile(info) && !shared(info);
  const declare = (info: FunctionInfo): string =>
    info.role === "exit" && !info.parameters && info.name !== "abort" ? `void ${info.name}(int)` : prototype(info);
  const prelude = needed
    .filter((info) => !staysInPlace(info))
    .map((info) => `/*@ ${contract(c, info, proved).join(" ")} */ ${declare(info)};\n`);
  const inPlace = needed.filter(staysInPlace).flatMap((info) => {
    if (!info.contract) return [annotation(source, info.position?.offset ?? 0, contract(c, info, proved))];
    // A function takes one contract, in which `requires` comes first. That of a function without a body is complete.
    return info.defined ? [intoAnnotation(source, info.contract, "end", contract(c, info, proved))] : [];
  });
  return [
    { offset: 0, text: (needed.some(({ name }) => name === "assert") ? RENAME_ASSERT : "") + prelude.join("") },
    ...inPlace,
  ];
}
