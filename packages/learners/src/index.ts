export { iceTemplate } from "./ice-template.js";
export { mcmc } from "./mcmc.js";
export { setCover } from "./set-cover.js";
