import { InputError, type Property } from "@dtinv/core";

/** Reads one of SV-COMP's property files. Any property but `unreach-call` and `no-overflow`, from `main`, is refused. */
export function parseProperty(text: string): Property {
  const [, entry, formula] = /^CHECK\(init\((\w+)\(\)\),LTL\((.*)\)\)$/.exec(text.replace(/[\s\ufeff]+/g, "")) ?? [];
  const called = /^G!call\((\w+)\(\)\)$/.exec(formula ?? "")?.[1];
  if (!called && formula !== "G!overflow")
    throw new InputError(
      `the property "${text.trim().replace(/\s+/g, " ").slice(0, 80)}" is not supported; only unreach-call and no-overflow are`,
    );
  if (entry !== "main") throw new InputError(`the property starts at "${entry}", and only "main" is supported`);
  return called ? { kind: "unreach-call", function: called } : { kind: "no-overflow" };
}
