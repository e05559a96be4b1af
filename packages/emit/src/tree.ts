import { conjuncts, describeLine, type Outcome, type Problem, type Term, type TreeView } from "@dtinv/core";
import { Inexpressible } from "./errors.js";
import { proofOf } from "./needs.js";
import { showFormula } from "./report.js";

/** A node of a tree, placed for drawing. `x` is its centre and `y` its top. */
export interface TreeBox {
  readonly node: TreeView;
  /** A node with a split is a test; a leaf accepts some states, or rejects all. */
  readonly role: "test" | "accepts" | "rejects";
  readonly lines: readonly string[];
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** The index of the parent's box, and whether this is the side on which its test holds. */
  readonly parent?: { readonly index: number; readonly holds: boolean };
}

const [CHARACTER, LINE, PADDING, GAP, DROP] = [7.3, 17, 10, 14, 42];

function rejects({ facts }: TreeView): boolean {
  return facts.kind === "constant" && facts.value === 0n;
}

function linesOf(node: TreeView, show: (term: Term) => string): string[] {
  const facts = rejects(node)
    ? ["bad"]
    : node.facts.kind === "constant" && !node.split
      ? ["good"]
      : conjuncts(node.facts).map(show);
  return [...facts, ...(node.split ? [`${show(node.split.test)} ?`] : []), `${node.good} good, ${node.bad} bad`];
}

/** Places a tree's nodes, parents first, for a monospaced font of 12 pixels. */
export function layoutTree(
  root: TreeView,
  show: (term: Term) => string,
): { boxes: TreeBox[]; width: number; height: number } {
  const boxes: TreeBox[] = [];
  const measured = new Map<TreeView, { lines: string[]; width: number; span: number; below: number }>();
  const measure = (node: TreeView): number => {
    const lines = linesOf(node, show);
    const width = Math.ceil(Math.max(...lines.map(({ length }) => length)) * CHARACTER) + 2 * PADDING;
    const below = node.split ? measure(node.split.whenTrue) + measure(node.split.whenFalse) : 0;
    measured.set(node, { lines, width, below, span: Math.max(width + GAP, below) });
    return Math.max(width + GAP, below);
  };
  const place = (node: TreeView, left: number, y: number, parent?: TreeBox["parent"]): number => {
    const { lines, width, span, below } = measured.get(node) as NonNullable<ReturnType<typeof measured.get>>;
    const height = lines.length * LINE + PADDING;
    const role = node.split ? "test" : rejects(node) ? "rejects" : "accepts";
    const index = boxes.push({ node, role, lines, x: left + span / 2, y, width, height, parent }) - 1;
    if (node.split) {
      const middle = place(node.split.whenTrue, left + (span - below) / 2, y + height + DROP, { index, holds: true });
      place(node.split.whenFalse, middle, y + height + DROP, { index, holds: false });
    }
    return left + span;
  };
  const width = measure(root);
  place(root, 0, GAP / 2);
  return { boxes, width, height: boxes.reduce((most, { y, height }) => Math.max(most, y + height), 0) + GAP / 2 };
}

/** Each predicate's tree, laid out. One that no tree was learned for is a single node that holds its invariant. */
function layouts(
  { system }: Problem,
  outcome: Outcome | undefined,
): ({ title: string } & ReturnType<typeof layoutTree>)[] {
  const invariants = proofOf(outcome);
  if (invariants.length === 0) throw new Inexpressible("the program has no loop, so no tree was learned");
  return system.predicates.map(({ name, loop, parameters }, index) => {
    const tree = (outcome?.verdict === "safe" && outcome.trees[index]) || { good: 0, bad: 0, facts: invariants[index] };
    return {
      title: loop ? `loop at ${describeLine(loop.position)}` : name,
      ...layoutTree(tree, (term) => showFormula({ language: "spl" }, parameters, term)),
    };
  });
}

/** The learned trees for Graphviz. */
export function toDot(problem: Problem, outcome: Outcome | undefined): string {
  const quote = (...lines: readonly string[]): string =>
    `"${lines
      .map((line) =>
        line
          .replace(/["\\]/g, "\\$&")
          .replaceAll("&", "&amp;")
          .replace(/\p{Cc}/gu, " "),
      )
      .join("\\n")}"`;
  const clusters = layouts(problem, outcome).flatMap(({ title, boxes }, tree) => [
    `  subgraph cluster_${tree} {`,
    `    label=${quote(title)};`,
    ...boxes.flatMap(({ lines, parent, role }, i) => [
      `    n${tree}_${i} [label=${quote(...lines)}${role === "rejects" ? ", style=dashed" : ""}];`,
      ...(parent ? [`    n${tree}_${parent.index} -> n${tree}_${i} [label=${parent.holds ? "yes" : "no"}];`] : []),
    ]),
    "  }",
  ]);
  return ["digraph invariants {", '  node [shape=box, fontname="monospace"];', ...clusters, "}", ""].join("\n");
}

/** Text that stays text in XML and HTML. */
export function escapeXml(text: string): string {
  return text.replace(/\p{Cc}/gu, " ").replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const FILLS: Record<TreeBox["role"], string> = {
  test: 'fill="#f4f4f6"',
  accepts: 'fill="#dcebfa"',
  rejects: 'fill="#fde8d7" stroke-dasharray="4 3"',
};

/** The learned trees as a picture, one below the other. */
export function toSvg(problem: Problem, outcome: Outcome | undefined): string {
  let [top, widest] = [0, 200];
  const groups = layouts(problem, outcome).map(({ title, boxes, width, height }) => {
    const shapes = boxes.map(({ role, lines, x, y, width: w, height: h, parent }) => {
      const from = parent && boxes[parent.index];
      const edge = from
        ? `<path d="M${from.x} ${from.y + from.height}L${x} ${y}" stroke="#667"/><text x="${(from.x + x) / 2 + (parent.holds ? -18 : 18)}" y="${y - DROP / 2}">${parent.holds ? "yes" : "no"}</text>`
        : "";
      const texts = lines.map((line, i) => `<text x="${x}" y="${y + LINE * (i + 1)}">${escapeXml(line)}</text>`);
      return `${edge}<rect x="${x - w / 2}" y="${y}" width="${w}" height="${h}" rx="6" stroke="#667" ${FILLS[role]}/>${texts.join("")}`;
    });
    const group = `<g transform="translate(0 ${top + 24})"><text x="8" y="-6" text-anchor="start" font-weight="bold">${escapeXml(title)}</text>\n${shapes.join("\n")}</g>`;
    [top, widest] = [top + height + 32, Math.max(widest, width)];
    return group;
  });
  const attributes = `width="${widest}" height="${top}" viewBox="0 0 ${widest} ${top}" font-family="monospace" font-size="12" text-anchor="middle"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>\n<rect width="100%" height="100%" fill="#fff"/>\n${groups.join("\n")}\n</svg>\n`;
}
