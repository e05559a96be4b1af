import type { FactKind } from "../parts.js";
import { bound } from "./bound.js";
import { claim, polynomial } from "./constant.js";
import { disequality, list } from "./gaps.js";
import { affine, congruence } from "./linear.js";

/** The built-in kinds of fact. Of two facts that cost the same, that of the earlier kind wins. */
export const FACT_KINDS: readonly FactKind[] = [affine, claim, polynomial, bound, congruence, disequality, list];
