export { createChecker } from "./checker.js";
export type { Channel } from "./context.js";
export { loadZ3, openSolver, startZ3 } from "./load.js";
export { createSmtSolver } from "./solver.js";
export { createSolver, type Z3Module } from "./z3.js";
