// A scene of the library's string functions.
import type { Staging } from "./scene.js";

/**
 * A short `target`, which a call may overrun or leave without a terminator, and a `source` that always has one. Only
 * `source` is given to the functions that may stop reading early, so that an error never depends on how far they read.
 */
export const strings: Staging = (random) => {
  const size = random.between(3, 6);
  const target = random.pick([
    `char target[${size}] = "x";`,
    `char target[${size}] = "xy";`,
    `char *target = calloc(${size}, 1); if (!target) return 0;`,
  ]);
  return {
    setup: [`char source[5] = ${random.pick(['"a"', '"ab"', '"abc"', '"abca"'])};`, target],
    places: ["source[0]", "source[1]", "source[2]", "target[0]", "target[1]", `target[${size - 1}]`],
    steps: ({ below, condition }) => {
      const text = (): string => random.pick(["source", "source", "source + 1", '"z"', '"four"']);
      return [
        () => `strcpy(target, ${text()});`,
        () => `strcpy(target + ${below(size)}, ${text()});`,
        () => `strcat(target, ${text()});`,
        () => `strncpy(target, ${text()}, 1 + ${below(size)}); a += strlen(target);`,
        () => `strncat(target, ${text()}, ${below(3)});`,
        () => `memcpy(target, source, strlen(source) + ${random.between(0, 1)});`,
        () => `memset(target, 'y', 1 + ${below(size)}); a += strlen(target);`,
        () => `a += strlen(target + ${below(size)});`,
        () => `{ char *found = strchr(source, 'b'); if ${condition()} a += strlen(found); }`,
        () => `a += strcmp(source, ${random.pick(['"ab"', '"b"'])}) < 0;`,
      ];
    },
  };
};
