import type { HornSystem, Point } from "@dtinv/core";
import type { Round, Run } from "../protocol.js";

/** A state with its label. */
export type Labelled = Pick<Point, "predicate" | "state" | "label">;

/** What the views show of a search, over the columns of `system`. */
export interface RowViews {
  readonly system: HornSystem;
  readonly points: readonly Labelled[];
  readonly rounds: readonly Round[];
  readonly final?: Run["final"];
  /** What a reader has to know about the points. */
  readonly remark?: string;
}
