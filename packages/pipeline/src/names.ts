/** The built-in stages by name, each with what it does. The first of each kind is the default. */
export const STAGES = {
  learners: {
    default: "fact-tree, table, ic3 and ice-tree, in turns",
    "fact-tree": "a tree whose nodes hold equalities, bounds and congruences",
    "ice-tree": "a tree that respects implications (ICE-DT)",
    ic3: "clauses from bad states, projected back and shrunk by unsat cores",
    table: "the list of the reachable states, where they are few",
    cart: "the paper's tree: CART with the Gini index",
    "set-cover": "SC: hyperplanes by greedy set cover",
    "ice-template": "ICE: Boolean templates solved by SMT",
    mcmc: "MCMC: a random walk with hill climbing",
  },
  features: {
    auto: "the sets below, added as the search needs them",
    octagon: "x, x + y and x - y",
    guards: "what the program compares",
    affine: "the null space of the good states, and what iterations conserve",
    constant: "slopes made of the program's constants",
    pca: "principal components, rounded to integer slopes",
    modulus: "octagon, and remainders by 2 and by the program's divisors",
    quadratic: "octagon, squares and products",
    polynomial: "polynomial equalities up to degree 6",
    powers: "that a variable is a power of a divisor in the program",
    bits: "single bits, x & y and x & (x - 1), where they are constant",
  },
  samplers: {
    random: "inputs at random and near the program's constants; runs of millions of steps",
    box: "the paper's: the box [-L, L], I iterations, margin M",
  },
} as const;

/** The names of each kind of stage. */
export type StageNames = { [Kind in keyof typeof STAGES]: keyof (typeof STAGES)[Kind] };
