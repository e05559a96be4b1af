import { and, not, type Term, TRUE, type TreeView } from "@dtinv/core";
import { layoutTree } from "@dtinv/emit";
import { byId, h, show, svg } from "../dom.js";

const LINE = 17;
const MOST_NODES = 600;

/** Draws a tree. Pointing at a node, or focusing it, passes on the formula for the states that reach it. */
export function showTree(
  tree: TreeView | undefined,
  text: (term: Term) => string,
  highlight: (reaching?: Term) => void,
): void {
  const card = byId("tree");
  card.hidden = !tree;
  if (!tree) return;
  const { boxes, width, height } = layoutTree(tree, text);
  const reaching: Term[] = [];
  const shapes = boxes
    .slice(0, MOST_NODES)
    .flatMap(({ role, lines, x, y, width: wide, height: tall, parent }, index) => {
      const from = parent && boxes[parent.index];
      const test = from?.node.split?.test ?? TRUE;
      reaching[index] = parent ? and(reaching[parent.index], parent.holds ? test : not(test)) : TRUE;
      const [enter, leave] = [() => highlight(reaching[index]), () => highlight()];
      const box = svg(
        "g",
        {
          class: role,
          tabindex: 0,
          role: "img",
          "aria-label": lines.join(", "),
          pointerenter: enter,
          focus: enter,
          pointerleave: leave,
          blur: leave,
        },
        svg("rect", { x: x - wide / 2, y, width: wide, height: tall, rx: 6 }),
        ...lines.map((line, i) =>
          svg("text", { x, y: y + LINE * (i + 1), class: i === lines.length - 1 && "counts" }, line),
        ),
      );
      if (!from) return [box];
      const word = svg(
        "text",
        { class: "counts", x: (from.x + x) / 2 + (parent.holds ? -22 : 20), y: (from.y + from.height + y) / 2 },
        parent.holds ? "yes" : "no",
      );
      return [svg("path", { d: `M${from.x} ${from.y + from.height}L${x} ${y}` }), word, box];
    });
  const remark =
    boxes.length > MOST_NODES
      ? `The first ${MOST_NODES} of ${boxes.length} nodes.`
      : boxes.length === 1
        ? "One leaf was enough. The learner cart shows the paper's kind of tree."
        : "Point at a node to see its states.";
  const frame = h("div", { class: "scroll" }, svg("svg", { class: "diagram", width, height }, ...shapes));
  show(card, h("div", { class: "bar" }, h("h2", {}, "Tree"), h("span", { class: "note" }, remark)), frame);
  frame.scrollLeft = boxes[0].x - frame.clientWidth / 2;
}
