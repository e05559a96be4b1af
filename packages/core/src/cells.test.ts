import fc from "fast-check";
import { expect, it } from "vitest";
import { Cells } from "./cells.js";

const index = fc.oneof(
  fc.integer({ min: -100, max: 100 }),
  fc.integer({ min: -1e6, max: 1e6 }),
  fc.constant(2n ** 70n),
);

it("an outline has the ends and the number of the touched cells, in each state of a run", () => {
  const accesses = fc.array(fc.tuple(index, fc.boolean()), { minLength: 100, maxLength: 200 });
  fc.assert(
    fc.property(accesses, (run) => {
      let cells = Cells.repeating([0]).noting(new Set());
      for (const [at, isWrite] of run) {
        if (isWrite) cells = cells.with(at, 1);
        else cells.at(at);
        const all = cells.touched();
        expect(cells.outline()).toEqual({
          ends: all.filter((_, i) => i < 32 || i >= all.length - 32),
          count: all.length,
        });
      }
    }),
    { numRuns: 20 },
  );
});

it("keeps cells whose indices are too large for doubles, in each version of an array", () => {
  const far = (block, index) => (BigInt(block) << 64n) + BigInt(index);
  const first = Cells.repeating([0]).with(far(1, 5), 1).with(far(2, 5), 2).with(far(-1, 70000), 3);
  const second = first.with(far(1, 5), 4);
  expect([first.at(far(1, 5)), second.at(far(1, 5)), second.at(far(2, 5)), second.at(far(3, 5))]).toEqual([1, 4, 2, 0]);
  expect(second.touched()).toEqual([far(-1, 70000), far(1, 5), far(2, 5)]);
});
