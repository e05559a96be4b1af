// The soundness campaign. Usage: soundness.js [--programs N] [--seed N] [--timeout SECONDS] [--kinds PATTERN]
import { parseArgs } from "node:util";
import { campaign, KINDS } from "./campaign.js";

const BATCH = 500;
const { values } = parseArgs({
  options: {
    programs: { type: "string", default: "20000" },
    seed: { type: "string", default: "1" },
    timeout: { type: "string", default: "0.3" },
    kinds: { type: "string", default: "" },
  },
});
const totals = new Map<string, number>();
let wrong = 0;
for (let done = 0; done < Number(values.programs); done += BATCH) {
  const tally = await campaign(
    Math.min(BATCH, Number(values.programs) - done),
    Number(values.seed) + done,
    Number(values.timeout),
    KINDS.filter((kind) => new RegExp(values.kinds).test(kind)),
  );
  for (const [outcome, count] of Object.entries(tally.counts)) totals.set(outcome, (totals.get(outcome) ?? 0) + count);
  for (const text of tally.wrong) console.log(text);
  wrong += tally.wrong.length;
}
console.log(
  `${[...totals.values()].reduce((a, b) => a + b)} programs, ${wrong} wrong: ${[...totals]
    .sort()
    .map(([outcome, count]) => `${count} ${outcome}`)
    .join(", ")}`,
);
process.exitCode = Number(wrong > 0);
