export { type BoxOptions, boxSampler } from "./box-sampler.js";
export { randomSampler } from "./random-sampler.js";
