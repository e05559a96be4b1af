export { createChecker } from "./checker.js";
export { loadZ3, openSolver, startZ3 } from "./load.js";
export { createSolver, type Z3Module } from "./z3.js";
