export { affine } from "./affine.js";
export { automatic } from "./automatic.js";
export { bits } from "./bits.js";
export { pca } from "./pca.js";
export { polynomial } from "./polynomial.js";
export { powers } from "./powers.js";
export { constant, guards, modulus, octagon, quadratic } from "./templates.js";
