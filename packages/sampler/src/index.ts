export { type BoxOptions, boxSampler } from "./box/box-sampler.js";
export { randomSampler } from "./random-sampler.js";
