import type { Bodies } from "./common.js";

const SSIZE_MAX = "(ssize_t)(SIZE_MAX / 2)";

/** The statement that puts unknown bytes from a stream into memory. */
function receive(name: string, to: string, size: string): string {
  return `__dtinv_scramble(${to}, ${size}, "depends on what \\"${name}\\" reads");`;
}

/** A function that prints a string, and returns `EOF` or a number that is not negative. */
function printer(name: string, parameters: string): string {
  return `
    int ${name}(${parameters}) {
      #ifndef IGNORES_READS
      strlen(s);
      #endif
      MAY_SET_ERRNO;
      return __dtinv_approximate(-1, INT_MAX, APPROXIMATED("${name}"));
    }`;
}

/** The statements that leave in `done` a result from `least` to `asked`. */
function upTo(name: string, type: "size_t" | "ssize_t", asked: string): string {
  const [least, greatest] = type === "size_t" ? ["0", "SIZE_MAX"] : ["-1", SSIZE_MAX];
  return `
    MAY_SET_ERRNO;
    ${type} done = __dtinv_approximate((${type})${least}, ${greatest}, APPROXIMATED("${name}"));
    if (done > 0 && (size_t)done > ${asked}) done = ${asked};`;
}

/** A function that reads a line into a block, which it replaces if that is too small. It may fail before or after that. */
function lineReader(name: string, parameters: string): string {
  const maybe = `__dtinv_approximate(0, 1, APPROXIMATED("${name}"))`;
  return `
    ssize_t ${name}(char **line, size_t *size, ${parameters}) {
      MAY_SET_ERRNO;
      if (!line || !size) return -1;
      if (*line && *size) {
        require_bytes(*line, *size);
        **line = **line;
      }
      if (${maybe}) return -1;
      size_t length = __dtinv_approximate((size_t)0, SIZE_MAX / 2, APPROXIMATED("${name}"));
      if (!*line || *size <= length + 1) {
        size_t larger = __dtinv_approximate((size_t)1, SIZE_MAX, APPROXIMATED("${name}"));
        if (larger <= length) larger = length + 1;
        // glibc ignores a block whose size is given as 0.
        if (*size || ${maybe}) __dtinv_free(*line);
        *line = __dtinv_allocate(larger, 0);
        *size = larger;
      }
      // Unlike a scramble of so many bytes, this needs no loop.
      __dtinv_overwrite(*line);
      if (length == 0 || ${maybe}) return -1;
      (*line)[length] = 0;
      return length;
    }`;
}

/** Only `getchar` is a source of input. Any other stream may be a file that the program has written itself. */
export const STREAMS: Bodies = {
  getchar: `
    int getchar(void) {
      MAY_SET_ERRNO;
      return __dtinv_choose(-1, 255);
    }`,

  // After an error, some characters may have been stored without a zero after them.
  fgets: `
    char *fgets(char *s, int size, FILE *stream) {
      if (size <= 0) return 0;
      require_bytes(s, size);
      s[size - 1] = s[size - 1];
      ${upTo("fgets", "size_t", "(size_t)size - 1")}
      ${receive("fgets", "s", "done")}
      if (size > 1 && (done == 0 || __dtinv_approximate(0, 1, APPROXIMATED("fgets")))) return 0;
      s[done] = 0;
      return s;
    }`,

  getline: lineReader("getline", "FILE *stream"),
  getdelim: lineReader("getdelim", "int delimiter, FILE *stream"),

  // A part of one more element may be stored too.
  fread: `
    size_t fread(void *to, size_t size, size_t count, FILE *stream) {
      if (size == 0 || count == 0) return 0;
      require_bytes(to, size * count);
      ${upTo("fread", "size_t", "count")}
      ${receive("fread", "to", "size * (done < count && size > 1 ? done + 1 : done)")}
      return done;
    }`,

  // Pointers among the bytes can be read back.
  fwrite: `
    size_t fwrite(const void *from, size_t size, size_t count, FILE *stream) {
      if (size == 0 || count == 0) return 0;
      require_bytes(from, size * count);
      __dtinv_escape(from);
      ${upTo("fwrite", "size_t", "count")}
      return done;
    }`,

  read: `
    ssize_t read(int file, void *to, size_t size) {
      require_bytes(to, size);
      ${upTo("read", "ssize_t", "size")}
      if (done > 0) ${receive("read", "to", "done")}
      return done;
    }`,

  write: `
    ssize_t write(int file, const void *from, size_t size) {
      require_bytes(from, size);
      __dtinv_escape(from);
      ${upTo("write", "ssize_t", "size")}
      return done;
    }`,

  puts: printer("puts", "const char *s"),
  fputs: printer("fputs", "const char *s, FILE *stream"),
};
