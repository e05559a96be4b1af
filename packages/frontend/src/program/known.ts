import { all, conjuncts, FALSE, not, type Term, TermIds } from "@dtinv/core";

/** Remembers the conditions on the paths of one fragment, so that none is tested twice. */
export class Known {
  private readonly ids = new TermIds();
  /** By the number of a formula, the conditions that have it as a conjunct, each with its place in a path. */
  private readonly places = new Map<number, { readonly condition: Term; readonly index: number }[]>();

  /** Notes the last condition of a path. */
  note(path: readonly Term[]): void {
    const index = path.length - 1;
    for (const part of index < 0 ? [] : conjuncts(path[index])) {
      const id = this.ids.of(part);
      if (!this.places.get(id)?.push({ condition: path[index], index }))
        this.places.set(id, [{ condition: path[index], index }]);
    }
  }

  private isOn(path: readonly Term[], formula: Term): boolean {
    return this.places.get(this.ids.of(formula))?.some(({ condition, index }) => path[index] === condition) ?? false;
  }

  /** What a path leaves open of a formula. */
  rest(path: readonly Term[], formula: Term): Term {
    const parts = conjuncts(formula);
    if (parts.some((part) => this.isOn(path, not(part)))) return FALSE;
    const open = parts.filter((part) => !this.isOn(path, part));
    return open.length === parts.length ? formula : all(open);
  }

  /** A value without the choices at its top that a path has made. */
  decided(path: readonly Term[], value: Term): Term {
    let term = value;
    while (term.kind === "ite") {
      const condition = this.rest(path, term.args[0]);
      if (condition.kind !== "constant") break;
      term = term.args[condition.value ? 1 : 2];
    }
    return term;
  }
}
