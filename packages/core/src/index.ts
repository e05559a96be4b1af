export { compact, compileTransition, compileValues, type Stepper, type Transition, type Value } from "./compile.js";
export { evaluate, evaluator, holds, type State } from "./evaluate.js";
export {
  type Branch,
  bodyArity,
  type Candidate,
  type Caveat,
  type Choice,
  type Clause,
  type Condition,
  clausesFrom,
  conditionOf,
  fullConstraint,
  type HornSystem,
  namesOf,
  type Predicate,
  termsOf,
  type Variable,
  variableTerms,
  within,
} from "./horn.js";
export { type InfixStyle, toInfix } from "./infix.js";
export { abs, ascending, gcd, indices, thin } from "./integers.js";
export { dot, Lattice, type LinearRelation } from "./lattice.js";
export { Interruption, Meter } from "./meter.js";
export { wrapped } from "./modular.js";
export {
  Algebra,
  type Comparison,
  combine,
  degreeOf,
  type Monomial,
  multiply,
  multiplyMonomials,
  type Polynomial,
  polynomialKey,
  primitive,
} from "./polynomial.js";
export type { CFile, FunctionSummary, Head, Problem, Program, Statement } from "./program.js";
export { Random } from "./random.js";
export type {
  Certificate,
  ChoiceBlock,
  Counterexample,
  Decision,
  Outcome,
  Result,
  StageName,
  Statistics,
  Visit,
} from "./result.js";
export { type Label, type Point, Sample } from "./sample.js";
export { declaredNames, smtBinders, smtNames, smtSymbol, toSmt, toSmtTogether, uniqueNames } from "./smtlib.js";
export {
  type Assertion,
  type ChoiceSite,
  type FunctionInfo,
  InputError,
  type Language,
  type LoopSite,
  type Position,
  type Property,
} from "./source.js";
export {
  type Answer,
  type Checker,
  type CheckOptions,
  type CheckResult,
  type Classifier,
  type FeatureContext,
  type FeatureSet,
  type Learner,
  type Learning,
  type LearningTask,
  type Proposal,
  type Query,
  type Refutation,
  type Sampler,
  type Sampling,
  type SamplingTask,
  type Simplifier,
  type Solver,
  SolverAbort,
  type TreeView,
  type Undecided,
} from "./stages.js";
export { atMost, type Feature, featureColumns, type Table, tabulate, treeToFormula } from "./table.js";
export {
  add,
  all,
  and,
  apply,
  asBool,
  asInt,
  bool,
  type Compound,
  constant,
  type Division,
  divide,
  divideValues,
  eq,
  FALSE,
  ge,
  gt,
  implies,
  int,
  isDivision,
  ite,
  le,
  lt,
  mod,
  mul,
  ne,
  neg,
  not,
  type Operator,
  operands,
  or,
  type Sort,
  some,
  sub,
  sum,
  type Term,
  TRUE,
  variable,
} from "./term.js";
export { type Move, plainMove, type Step, type Trace } from "./trace.js";
export { checkedTerm } from "./validate.js";
export { type Guard, type Vocabulary, vocabularyOf } from "./vocabulary.js";
export {
  conjuncts,
  countAtoms,
  disjuncts,
  distinctBy,
  distinctTerms,
  isComparison,
  isNonlinear,
  negationNormalForm,
  rewriter,
  sizeOf,
  substitute,
  substitution,
  subterms,
  TermIds,
  variablesOf,
} from "./walk.js";
