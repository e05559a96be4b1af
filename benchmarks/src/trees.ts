import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { indices, Random } from "@dtinv/core";
import { countNodes, fitTree, type Matrix } from "@dtinv/decision-tree";
import { inTemporary, median, run } from "./common.js";

/** The 36 octagon features of six variables in [-1000, 1000], labelled by a union of three octagons. */
export function octagonTable(rows: number): { columns: Float64Array[]; labels: Uint8Array } {
  const random = new Random(1);
  const variables = indices(6).map(() => Float64Array.from({ length: rows }, () => random.between(-1000, 1000)));
  const pairs = variables.flatMap((x, i) =>
    variables.slice(i + 1).flatMap((y) => [1, -1].map((sign) => x.map((value, row) => value + sign * y[row]))),
  );
  const [a, b, c, d, e, f] = variables;
  const good = (i: number): boolean =>
    (a[i] + b[i] <= 100 && c[i] - d[i] > -300) ||
    (e[i] > 400 && a[i] - f[i] <= 0) ||
    (b[i] + f[i] > 900 && c[i] <= -200);
  return { columns: [...variables, ...pairs], labels: Uint8Array.from({ length: rows }, (_, i) => Number(good(i))) };
}

/** The median seconds of three fits, and the tree's nodes. */
export function timeOurs(table: Matrix): { seconds: number; nodes: number } {
  let nodes = 0;
  const times = indices(3).map(() => {
    const started = performance.now();
    nodes = countNodes(fitTree(table));
    return (performance.now() - started) / 1000;
  });
  return { seconds: median(times), nodes };
}

const SCIKIT = `import sys, time, numpy
from sklearn.tree import DecisionTreeClassifier
y = numpy.fromfile(sys.argv[2], numpy.uint8)
X = numpy.asfortranarray(numpy.fromfile(sys.argv[1]).reshape(-1, len(y)).T, numpy.float32)
started = time.perf_counter()
tree = DecisionTreeClassifier(random_state=0).fit(X, y)
print(time.perf_counter() - started, tree.tree_.node_count)`;

/** The same for one fit by Debian's scikit-learn, with the data already in its preferred layout. */
export function timeScikit({
  columns,
  labels,
}: ReturnType<typeof octagonTable>): Promise<{ seconds: number; nodes: number }> {
  return inTemporary(async (folder) => {
    const files = ["X", "y"].map((name) => join(folder, name));
    writeFileSync(files[0], Buffer.concat(columns.map(({ buffer }) => new Uint8Array(buffer))));
    writeFileSync(files[1], labels);
    const [seconds, nodes] = (await run("/usr/bin/python3", ["-c", SCIKIT, ...files])).stdout.split(" ").map(Number);
    return { seconds, nodes };
  });
}
