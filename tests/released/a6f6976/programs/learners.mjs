import { DEFAULT_COSTS, FACT_KINDS, factTree, SPLIT_SOURCES } from "@dtinv/decision-tree";
import { bits } from "@dtinv/features";
import { ic3, table } from "@dtinv/learners";
import { verify } from "@dtinv/pipeline";

const source = "var i: Int; i := 0; while (i < 10) { i := i + 1; } assert i == 10;";
const tree = factTree({
  kinds: [...FACT_KINDS.filter(({ name }) => name !== "congruence"), { name: "none", against: () => [] }],
  splits: [...SPLIT_SOURCES, { name: "none", splits: () => [] }],
  costs: { split: DEFAULT_COSTS.split / 2 },
});
const byTree = (await verify(source, { learner: tree, features: ["octagon", bits] })).report;
console.log(byTree.verdict, byTree.stats.stages.features.join()); //=> safe octagon,bits
const byOthers = (await verify(source, { learner: [ic3, table] })).report;
console.log(byOthers.verdict, byOthers.stats.stages.learners.join()); //=> safe ic3,table
