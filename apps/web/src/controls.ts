import { RUN_TIME_ERRORS } from "@dtinv/emit";
import { STAGES } from "@dtinv/pipeline";
import { byId, h, show } from "./dom.js";
import { type Session, toSession } from "./session.js";

const FIELDS = ["language", "preset", "learner", "seed", "timeout", "invariant"] as const;

function boxes(group: "features" | "checks"): HTMLInputElement[] {
  return [...byId(group).querySelectorAll("input")];
}

function ticked(group: "features" | "checks"): string[] {
  return boxes(group)
    .filter(({ checked }) => checked)
    .map(({ value }) => value);
}

function box([name, title]: [string, string]): HTMLElement {
  return h("label", { title }, h("input", { type: "checkbox", value: name }), name);
}

/** Only C has run-time errors to check, and an interpreter. */
function offerChecks(): void {
  const isC = byId<HTMLSelectElement>("language").value === "c";
  for (const group of ["checks", "interpreter"]) byId(group).hidden = !isC;
}

/** Fills the option lists, and calls `onChange` with the name of any field that changes. */
export function setUpControls(onChange: (field: string) => void): void {
  const learners = Object.entries(STAGES.learners).map(([name, title]) => h("option", { value: name, title }, name));
  show(byId("learner"), h("option", { value: "" }, "the preset's"), ...learners);
  byId("features").append(...Object.entries(STAGES.features).map(box));
  byId("checks").append(...Object.entries(RUN_TIME_ERRORS).map(box));
  byId("language").addEventListener("input", offerChecks);
  for (const field of [...FIELDS, "features", "checks", "cross-check"])
    byId(field).addEventListener("input", () => onChange(field));
}

/** The session that the controls describe. */
export function readControls(name: string, source: string): Session {
  const values = Object.fromEntries(FIELDS.map((field) => [field, byId<HTMLInputElement>(field).value]));
  return toSession({
    ...values,
    version: 1,
    name,
    source,
    features: ticked("features"),
    checks: ticked("checks"),
    crossCheck: byId<HTMLInputElement>("cross-check").checked,
    seed: Number(values.seed),
    timeout: Number(values.timeout),
  });
}

/** Sets the controls. */
export function writeControls(session: Session): void {
  for (const field of FIELDS) byId<HTMLInputElement>(field).value = `${session[field]}`;
  for (const input of boxes("features")) input.checked = session.features.includes(input.value);
  for (const input of boxes("checks")) input.checked = session.checks?.some((name) => name === input.value) ?? false;
  byId<HTMLInputElement>("cross-check").checked = session.crossCheck ?? true;
  offerChecks();
}
