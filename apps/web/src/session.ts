import { type Check, EVERY_CHECK, type Language } from "@dtinv/core";
import type { Report } from "@dtinv/emit";
import { STAGES } from "@dtinv/pipeline";
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { EXAMPLES } from "./examples.js";

/** The program and the options: what a link holds, and what a reload keeps. */
export interface Session {
  readonly version: 1;
  readonly name: string;
  readonly source: string;
  readonly language: Language;
  readonly preset: "default" | "paper";
  /** Empty for the preset's own. */
  readonly learner: string;
  readonly features: readonly string[];
  readonly seed: number;
  readonly timeout: number;
  readonly invariant: string;
  /** The run-time errors to rule out, in C. Left out if there are none. */
  readonly checks?: readonly Check[];
  /** Set to leave out the interpreter. */
  readonly crossCheck?: false;
}

/** A run that is kept for comparison. */
export interface Pin {
  readonly version: 1;
  readonly settings: string;
  readonly report: Report;
}

export const FIRST_VISIT: Session = {
  version: 1,
  name: EXAMPLES[0].name,
  source: EXAMPLES[0].source,
  language: "spl",
  preset: "default",
  learner: "",
  features: [],
  seed: 0,
  timeout: 60,
  invariant: "",
};

const LINK_PREFIX = "#v1=";
const LARGEST_LINK = 8_000_000;

/** A session from data that anyone may have written. A field that does not fit gets its default. */
export function toSession(data: unknown): Session {
  const given = (data ?? {}) as Record<keyof Session, unknown>;
  if (given.version !== 1 || typeof given.source !== "string") throw new Error("it is not of version 1");
  const oneOf = <Option extends string>(value: unknown, options: readonly Option[]): Option =>
    options.find((option) => option === value) ?? options[0];
  const number = (value: unknown, least: number, most: number, fallback: number): number =>
    typeof value === "number" && value >= least && value <= most ? Math.floor(value) : fallback;
  const checks = EVERY_CHECK.filter((name) => Array.isArray(given.checks) && given.checks.includes(name));
  return {
    version: 1,
    name: typeof given.name === "string" ? given.name : "program",
    source: given.source,
    language: oneOf(given.language, ["spl", "c", "horn", "sygus"]),
    preset: oneOf(given.preset, ["default", "paper"]),
    learner: oneOf(given.learner, ["", ...Object.keys(STAGES.learners)]),
    features: Object.keys(STAGES.features).filter(
      (name) => Array.isArray(given.features) && given.features.includes(name),
    ),
    seed: number(given.seed, 0, Number.MAX_SAFE_INTEGER, 0),
    timeout: number(given.timeout, 1, 3600, FIRST_VISIT.timeout),
    invariant: typeof given.invariant === "string" ? given.invariant : "",
    ...(checks.length > 0 && { checks }),
    ...(given.crossCheck === false && { crossCheck: false }),
  };
}

/** A pin from what was stored; nothing if it is none. */
export function toPin(data: unknown): Pin | undefined {
  const pin = data as Pin | null;
  return pin?.version === 1 && typeof pin.report.stats.totalSeconds === "number" ? pin : undefined;
}

/** The fragment of a link: the session as JSON, deflated, in URL-safe base 64. A fragment never reaches a server. */
export function toFragment(session: Session): string {
  return (
    LINK_PREFIX +
    btoa(strFromU8(deflateSync(strToU8(JSON.stringify(session))), true))
      .replaceAll("+", "-")
      .replaceAll("/", "_")
      .replaceAll("=", "")
  );
}

/** The session in a link's fragment. Throws if it is damaged. */
export function fromFragment(fragment: string): Session {
  if (!fragment.startsWith(LINK_PREFIX)) throw new Error("it is not of version 1");
  const packed = strToU8(atob(fragment.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/")), true);
  return toSession(
    JSON.parse(strFromU8(inflateSync(packed, { out: new Uint8Array(LARGEST_LINK) })).replace(/\0+$/, "")),
  );
}

type Key = "session" | "pin" | "theme";

/** Keeps a value in the browser, and says whether that worked. */
export function store(key: Key, value: unknown): boolean {
  try {
    localStorage.setItem(`dtinv.${key}`, JSON.stringify(value ?? null));
    return true;
  } catch {
    return false;
  }
}

/** A value that was kept, passed through `read`; nothing if there is none that can be read. */
export function recall<Value>(key: Key, read: (data: unknown) => Value): Value | undefined {
  try {
    return read(JSON.parse(localStorage.getItem(`dtinv.${key}`) ?? ""));
  } catch {
    return undefined;
  }
}
