// A look at the text of a file, far cheaper than reading it. It only orders the search for a definition.

const IGNORED =
  /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*|extern\s*"C"\s*\{|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)+'|#(?:\\\r?\n|.)*/;
const PIECE = new RegExp(`${IGNORED.source}|([\\p{L}\\p{N}_$]+|[{}();=*])`, "gu");

/** Whether some pieces at file scope, which end in `;` or `{`, can define anything that another file sees. */
function mayDefine(pieces: readonly string[]): boolean {
  if (pieces.includes("static") || pieces.includes("typedef")) return false;
  if (pieces.at(-1) === "{" || pieces.includes("=")) return true;
  const isPrototype = pieces.at(-2) === ")" && pieces[pieces.indexOf("(") + 1] !== "*";
  return !isPrototype && !pieces.includes("extern");
}

/** The words of a declaration that are not those of its parameters or of its initialisers' operands. */
function subjectsOf(pieces: readonly string[]): string[] {
  let depth = 0;
  return pieces.filter((piece, at) => {
    if (piece === "(") depth++;
    if (piece === ")") depth--;
    const isGrouped =
      pieces[at - 1] === "*" ? pieces[at - 2] === "(" : pieces[at - 1] === "(" && pieces[at + 1] === ")";
    return !/^[{}();=*]$/.test(piece) && (depth <= 0 || isGrouped);
  });
}

/** The words that stand where a file seems to define a name for others. */
export function seemsToDefine(text: string): Set<string> {
  const names = new Set<string>();
  let pieces: string[] = [];
  let depth = 0;
  for (const { 1: piece, index } of text.matchAll(PIECE)) {
    if (piece === undefined) continue;
    // The branches of an #if may each open a brace, so one that starts its line is taken to end a definition.
    if (piece === "}") depth = text[index - 1] === "\n" ? 0 : Math.max(0, depth - 1);
    else if (depth === 0) pieces.push(piece);
    if (depth === 0 && (piece === ";" || piece === "{")) {
      if (mayDefine(pieces)) for (const name of subjectsOf(pieces)) names.add(name);
      pieces = [];
    }
    if (piece === "{") depth++;
  }
  return names;
}
