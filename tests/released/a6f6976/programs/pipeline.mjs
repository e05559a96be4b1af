import { FunctionMemory, read, sampleRun, sampleTable, verify } from "@dtinv/pipeline";

const file = (second) => `/*@ ensures \\result == 1; */ int one(void) { return 1; }
/*@ ensures \\result == 2; */ int two(void) { return ${second}; }`;
const memory = new FunctionMemory();
const verdicts = async (source) =>
  (await verify(source, { language: "c", memory })).report.functions
    .map(({ name, verdict, unchanged = false }) => `${name} ${verdict} ${unchanged}`)
    .join(", ");
console.log(await verdicts(file(3))); //=> one safe false, two unsafe false
console.log(await verdicts(file(2))); //=> one safe true, two safe false

const problem = read(`int main() {
  int n = unknown(); assume(n > 0); int a[n];
  for (int i = 0; i < n; i++) a[i] = 0;
  //@ assert \\forall integer k; 0 <= k < n ==> a[k] == 0;
}`);
const { system, sample, fails } = await sampleTable(problem, { rounds: 1 });
console.log(
  system.predicates.some((_, index) => sample.states(index, "good").length > 0),
  fails,
); //=> true false
console.log(sampleRun(problem).length > 0); //=> true
