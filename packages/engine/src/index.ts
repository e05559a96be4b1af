export { labelledRows } from "./arrays/labelled-rows.js";
export { type Certification, type CertifierTools, certify } from "./certify.js";
export { asLearner } from "./classify.js";
export { withFactsOnEntry } from "./cycles.js";
export { hasTables } from "./guesses/states.js";
export type { SearchEvent, SearchOptions, Stages } from "./options.js";
export { type Replay, replay } from "./replay/index.js";
export { solve, variantsOf } from "./solve.js";
