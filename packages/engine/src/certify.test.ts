import { createChecker, openSolver } from "@dtinv/checker";
import { add, eq, FALSE, ge, int, le, lt, TRUE, variable } from "@dtinv/core";
import { beforeAll, expect, it } from "vitest";
import { certify } from "./certify.js";

const [x, y] = [variable(0), variable(1)];
const one = [{ name: "x", sort: "Int" }];
const counter = {
  predicates: [{ name: "loop", parameters: one }],
  clauses: [
    { variables: [], body: [], constraint: TRUE, head: { predicate: 0, args: [int(0)] } },
    { variables: one, body: [0], constraint: lt(x, int(5)), head: { predicate: 0, args: [add(x, int(1))] } },
    { variables: one, body: [0], constraint: eq(x, int(6)) },
  ],
};
const byte = [{ name: "x", sort: "Int", range: [0n, 255n] }];
const outOfRange = {
  predicates: [{ name: "p", parameters: byte }],
  clauses: [
    { variables: [], body: [], constraint: TRUE, head: { predicate: 0, args: [int(300)] } },
    { variables: byte, body: [0], constraint: TRUE },
  ],
};
let [solver] = [];
beforeAll(async () => {
  solver = await openSolver();
});

it("certifies a proof without a checker, and names the clause that a false one breaks", () => {
  expect(certify(counter, [le(x, int(5))], { solver })).toEqual({
    status: "certified",
    certificate: { rewritten: [] },
  });
  expect(certify(counter, [le(x, int(4))], { solver })).toEqual({ status: "refuted", clause: 1 });
  expect(certify(counter, [TRUE], { solver })).toEqual({ status: "refuted", clause: 2 });
});

it("does not let a checker overrule the solver", () => {
  const flatterer = () => ({ check: () => ({ status: "valid" }) });
  expect(certify(counter, [FALSE], { solver, createChecker: flatterer }).status).toBe("refuted");
});

it("lists the clauses that only the checker decided, and takes no unknown for a proof", () => {
  const shrugging = { check: () => ({ status: "unknown" }) };
  const real = (system) => createChecker(system, solver);
  const proof = [le(x, int(5))];
  expect(certify(counter, proof, { solver: shrugging, createChecker: real }).certificate.rewritten).toEqual([0, 1, 2]);
  expect(certify(counter, proof, { solver: shrugging })).toEqual({ status: "undecided", clause: 0 });
});

it("refuses a variable beyond the predicate's parameters, as the checker does", () => {
  expect(() => certify(counter, [le(x, y)], { solver })).toThrow(/no Int variable number 1/);
  expect(() => createChecker(counter, solver).check([le(x, y)])).toThrow(/no Int variable number 1/);
});

it("proves a head's range instead of assuming it, as the checker does", () => {
  expect(certify(outOfRange, [ge(x, int(256))], { solver })).toEqual({ status: "refuted", clause: 0 });
  expect(createChecker(outOfRange, solver).check([ge(x, int(256))])).toMatchObject({
    status: "refuted",
    after: [300n],
  });
});

it("gives each predicate of a body its own variables", () => {
  const two = [...one, { name: "y", sort: "Int" }];
  const clauses = [...counter.clauses.slice(0, 2), { variables: two, body: [0, 0], constraint: eq(y, int(6)) }];
  expect(certify({ ...counter, clauses }, [le(x, int(5))], { solver }).status).toBe("certified");
});
