import { InputError, type Language, type Position } from "@dtinv/core";
import { LIMITS } from "./limits.js";

/** How a file's bytes stand for its text. */
export type Encoding = "utf-8" | "utf-8-bom" | "utf-16le" | "utf-16be" | "latin1";

function encodingOf(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8-bom";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows as a zero byte beside most characters.
  const start = bytes.subarray(0, 512);
  const zeros = [0, 1].map((side) => start.filter((byte, i) => byte === 0 && i % 2 === side).length);
  if (zeros[1] > start.length / 3 && zeros[0] < start.length / 32) return "utf-16le";
  if (zeros[0] > start.length / 3 && zeros[1] < start.length / 32) return "utf-16be";
  return "utf-8";
}

/** Decodes a file as UTF-8, UTF-16 or, failing those, Latin-1. Refuses a binary file. */
export function decode(bytes: Uint8Array): { text: string; encoding: Encoding } {
  if (bytes.length > 2 * LIMITS.characters)
    throw new InputError(`the file is larger than the limit of ${LIMITS.characters} characters`);
  let encoding = encodingOf(bytes);
  let text = "";
  try {
    text = new TextDecoder(encoding === "utf-8-bom" ? "utf-8" : encoding, { fatal: encoding === "utf-8" }).decode(
      bytes,
    );
  } catch {
    encoding = "latin1";
    for (let i = 0; i < bytes.length; i += 8192) text += String.fromCharCode(...bytes.subarray(i, i + 8192));
  }
  const start = Array.from(text.slice(0, 1024), (character) => character.charCodeAt(0));
  if (text.includes("\0") || start.filter((code) => code < 9 || (code > 13 && code < 26)).length > start.length / 32) {
    throw new InputError("the file is binary, not text");
  }
  return { text, encoding };
}

/** A function from an offset to its position. A line ends at LF, CRLF or CR. */
export function locator(text: string, file?: string): (offset: number) => Position {
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
  return (offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    const line = low + 1;
    const column = offset - starts[low] + 1;
    // Each token has a position, and one that is made by spreading another is several times as slow and as large.
    return file === undefined ? { line, column, offset } : { line, column, offset, file };
  };
}

const EXTENSIONS = new Map<string, Language>([
  ["c", "c"],
  ["i", "c"],
  ["spl", "spl"],
  ["smt2", "horn"],
  ["sl", "sygus"],
]);

/** The language that a file name's extension stands for, in either case. */
export function languageOfName(name: string): Language | undefined {
  return EXTENSIONS.get(/\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? "");
}

/** The language that a text looks like. */
export function languageOfText(text: string): Language {
  if (/^[(;]/.test(text.trimStart()))
    return /\(\s*(synth-inv|synth-fun|inv-constraint)\s/.test(text) ? "sygus" : "horn";
  const code = text.slice(0, 100_000).replace(/\/\/.*|\/\*[\s\S]*?(\*\/|$)/g, " ");
  return /\bvar\s[\w\s,]{1,2000}:|:=/.test(code) && !/\bmain\s*\(/.test(code) ? "spl" : "c";
}
