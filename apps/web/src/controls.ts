import { STAGES } from "@dtinv/pipeline";
import { byId, h, show } from "./dom.js";
import { type Session, toSession } from "./session.js";

const FIELDS = ["language", "preset", "learner", "seed", "timeout", "invariant"] as const;

function boxes(): HTMLInputElement[] {
  return [...byId("features").querySelectorAll("input")];
}

/** Fills the option lists, and calls `onChange` with the name of any field that changes. */
export function setUpControls(onChange: (field: string) => void): void {
  const learners = Object.entries(STAGES.learners).map(([name, title]) => h("option", { value: name, title }, name));
  show(byId("learner"), h("option", { value: "" }, "the preset's"), ...learners);
  const features = Object.entries(STAGES.features).map(([name, title]) =>
    h("label", { title }, h("input", { type: "checkbox", value: name }), name),
  );
  byId("features").append(...features);
  for (const field of [...FIELDS, "features"]) byId(field).addEventListener("input", () => onChange(field));
}

/** The session that the controls describe. */
export function readControls(name: string, source: string): Session {
  const values = Object.fromEntries(FIELDS.map((field) => [field, byId<HTMLInputElement>(field).value]));
  const features = boxes()
    .filter(({ checked }) => checked)
    .map(({ value }) => value);
  return toSession({
    ...values,
    version: 1,
    name,
    source,
    features,
    seed: Number(values.seed),
    timeout: Number(values.timeout),
  });
}

/** Sets the controls. */
export function writeControls(session: Session): void {
  for (const field of FIELDS) byId<HTMLInputElement>(field).value = `${session[field]}`;
  for (const box of boxes()) box.checked = session.features.includes(box.value);
}
