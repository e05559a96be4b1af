export { createChecker } from "./checker.js";
export { createSolver, loadZ3, openSolver, type Z3Module } from "./z3.js";
