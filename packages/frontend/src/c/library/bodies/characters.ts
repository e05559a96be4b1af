import type { Bodies } from "./common.js";

/** For each class, its bit in glibc's table, and its characters in the "C" locale as pairs of a first and a last. */
const CLASSES: Readonly<Record<string, readonly [bit: number, ranges: string]>> = {
  isupper: [0x100, "AZ"],
  islower: [0x200, "az"],
  isalpha: [0x400, "AZaz"],
  isdigit: [0x800, "09"],
  isxdigit: [0x1000, "09AFaf"],
  isspace: [0x2000, "\t\r  "],
  isprint: [0x4000, " ~"],
  isgraph: [0x8000, "!~"],
  isblank: [0x1, "\t\t  "],
  iscntrl: [0x2, "\0\x1f\x7f\x7f"],
  ispunct: [0x4, "!/:@[`{~"],
  isalnum: [0x8, "09AZaz"],
};

function rangesOf(name: string): [first: number, last: number][] {
  return Array.from(CLASSES[name][1].matchAll(/../gs), ([pair]) => [pair.charCodeAt(0), pair.charCodeAt(1)]);
}

/** The test in C of whether a character is of some class in the "C" locale. */
export function isOfClass(name: string, character: string): string {
  const tests = rangesOf(name).map(([first, last]) =>
    first === last ? `${character} == ${first}` : `(${first} <= ${character} && ${character} <= ${last})`,
  );
  return `(${tests.join(" || ")})`;
}

/** Locales agree on ASCII's classes, and all have the same digits. C promises only that a true result is not 0. */
function classifier(name: string): string {
  const inOtherLocales = `
    #ifndef KEEPS_LOCALE
    if (c < -1 || c > 127) return __dtinv_usually(0, 0, INT_MAX, "depends on the locale");
    #endif`;
  return `
    int ${name}(int c) {
      __dtinv_check("bounds", -128 <= c && c <= 255);
      ${name.endsWith("digit") ? "" : inOtherLocales}
      if (!${isOfClass(name, "c")}) return 0;
      return __dtinv_usually(${CLASSES[name][0]}, 1, INT_MAX, "depends on more than the truth of what \\"${name}\\" returns");
    }`;
}

/** As in glibc, a negative `char` comes back as an `unsigned char`. In Turkish, even `i` and `I` have other partners. */
function converter(name: string, from: string, shift: string): string {
  return `
    int ${name}(int c) {
      int result = ${isOfClass(from, "c")} ? c ${shift} : -128 <= c && c < -1 ? c + 256 : c;
      #ifndef KEEPS_LOCALE
      if ((-128 <= c && c < -1) || (127 < c && c <= 255) || c == 'i' || c == 'I')
        return __dtinv_usually(result, 1, 255, "depends on the locale");
      #endif
      return result;
    }`;
}

function bitsOf(code: number): number {
  const names = Object.keys(CLASSES).filter((name) =>
    rangesOf(name).some(([low, high]) => low <= code && code <= high),
  );
  return names.reduce((bits, name) => bits | CLASSES[name][0], 0);
}

export const CHARACTERS: Bodies = {
  ...Object.fromEntries(Object.keys(CLASSES).map((name) => [name, classifier(name)])),
  isascii: "int isascii(int c) { return 0 <= c && c <= 127; }",
  toascii: "int toascii(int c) { return c & 127; }",
  tolower: converter("tolower", "isupper", "+ 32"),
  toupper: converter("toupper", "islower", "- 32"),

  lower_of: `
    static char lower_of(char c) {
      #ifndef KEEPS_LOCALE
      if (c < 0 || c == 'I') return __dtinv_usually(c == 'I' ? 'i' : c, -128, 127, "depends on the locale");
      #endif
      return ${isOfClass("isupper", "c")} ? c + 32 : c;
    }`,

  // glibc's own <ctype.h> looks the classes up here, from -128 to 255.
  __ctype_b_loc: `
    const unsigned short **__ctype_b_loc(void) {
      #ifdef KEEPS_LOCALE
      const
      #endif
      static unsigned short table[384] = { [128] = ${Array.from({ length: 128 }, (_, code) => bitsOf(code)).join(", ")} };
      static const unsigned short *const middle = table + 128;
      #ifndef KEEPS_LOCALE
      __dtinv_scramble(table, 128 * sizeof *table, "depends on the locale");
      __dtinv_scramble(table + 256, 128 * sizeof *table, "depends on the locale");
      #endif
      return (const unsigned short **)&middle;
    }`,
};
