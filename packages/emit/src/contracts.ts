import type { CFile, FunctionInfo } from "@dtinv/core";
import { annotation, type Edit } from "./edits.js";
import { Inexpressible } from "./errors.js";
import { functionContract } from "./function-contract.js";
import type { LoopInvariant } from "./loops.js";

/** Frama-C refuses any declaration of `assert`, so a call of it goes to a function of another name. */
const RENAME_ASSERT = "#ifdef __FRAMAC__\n#define assert(condition) dtinv_assert(condition)\n#endif\n";
const NOTHING = "assigns \\nothing;";

function contract(c: CFile, info: FunctionInfo, loops: readonly LoopInvariant[]): string[] {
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
    case "body": {
      const summary = c.summary(info.name);
      if (!summary)
        throw new Inexpressible(
          `"${info.name}" needs a contract, and writes a global array, whose contents are approximated`,
        );
      return functionContract(info.name, summary, loops);
    }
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
export function contractEdits(source: string, c: CFile, loops: readonly LoopInvariant[]): Edit[] {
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
  const staysInPlace = (info: FunctionInfo): boolean => inFile(info) && !shared(info);
  const declare = (info: FunctionInfo): string =>
    info.role === "exit" && !info.parameters && info.name !== "abort" ? `void ${info.name}(int)` : prototype(info);
  const prelude = needed
    .filter((info) => !staysInPlace(info))
    .map((info) => `/*@ ${contract(c, info, loops).join(" ")} */ ${declare(info)};\n`);
  const inPlace = needed
    .filter(staysInPlace)
    .map((info) => annotation(source, info.position?.offset ?? 0, contract(c, info, loops)));
  return [
    { offset: 0, text: (needed.some(({ name }) => name === "assert") ? RENAME_ASSERT : "") + prelude.join("") },
    ...inPlace,
  ];
}
