// The words of a command line, as a POSIX shell splits it. Nothing is expanded, and nothing is run.

const PART = /'([^']*)'|"((?:[^"\\]|\\[\s\S])*)"|\\([\s\S])|([^\s'"\\]+)|(\s+)/y;

/** Splits a command; nothing if a quote is left open. */
export function shellWords(command: string): string[] | undefined {
  const words: string[] = [];
  let word: string | undefined;
  for (let at = 0; at < command.length; at = PART.lastIndex) {
    PART.lastIndex = at;
    const match = PART.exec(command);
    if (!match) return undefined;
    const [, literal, quoted, escaped, plain, blank] = match;
    if (blank !== undefined) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (escaped !== "\n")
      word = (word ?? "") + (literal ?? escaped ?? plain ?? quoted.replace(/\\(["\\$`])/g, "$1"));
  }
  return word === undefined ? words : [...words, word];
}
