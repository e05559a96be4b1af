export { ic3 } from "./ic3/ic3.js";
export { iceTemplate } from "./ice-template.js";
export { mcmc } from "./mcmc.js";
export { setCover } from "./set-cover.js";
export { table } from "./table/table.js";
