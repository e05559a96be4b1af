import { expect, it } from "vitest";
import { isChoiceSource } from "./conventions.js";

it("a source of arbitrary values has a verifier's name, or an everyday word with at most a number or a type", () => {
  const sources = ["__VERIFIER_nondet_int", "nondet_colour", "unknown", "unknown2", "unknown_uchar", "nd_size_t"];
  const others = ["choose_move", "random_init", "unknown_option", "rand_seed", "operand"];
  expect([...sources, ...others].filter(isChoiceSource)).toEqual(sources);
});
