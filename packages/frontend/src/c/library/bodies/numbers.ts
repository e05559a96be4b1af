import { isOfClass } from "./characters.js";
import type { Bodies } from "./common.js";

function absolute(name: string, type: string): Bodies {
  return { [name]: `${type} ${name}(${type} x) { return x < 0 ? -x : x; }` };
}

function division(name: string, type: string): Bodies {
  const text = `
    typedef struct { ${type} quot, rem; } ${name}_t;
    ${name}_t ${name}(${type} a, ${type} b) { return (${name}_t){ a / b, a % b }; }`;
  return { [name]: text };
}

/** `strtol` or one of its family. `greatest` is the limit of its signed type, and `isSigned` says whether it returns that. */
function reader(name: string, keywords: string, greatest: string, isSigned: boolean): Bodies {
  const unsigned = `unsigned ${keywords}`;
  const limit = isSigned ? `(${unsigned})${greatest} + isNegative` : `(${unsigned})-1`;
  const saturated = isSigned ? `isNegative ? -${greatest} - 1 : ${greatest}` : "limit";
  const text = `
    ${isSigned ? keywords : unsigned} ${name}(const char *s, char **end, int base) {
      if (base < 0 || base == 1 || base > 36) {
        SET_ERRNO(EINVAL);
        return 0;
      }
      size_t i = 0;
      while (${isOfClass("isspace", "s[i]")}) i++;
      int isNegative = s[i] == '-';
      if (s[i] == '-' || s[i] == '+') i++;
      if ((base == 0 || base == 16) && s[i] == '0' && (s[i + 1] == 'x' || s[i + 1] == 'X') && digit_of(s[i + 2]) < 16) {
        base = 16;
        i += 2;
      } else if (base == 0) base = s[i] == '0' ? 8 : 10;
      if (digit_of(s[i]) >= base) {
        if (end) *end = (char *)s;
        return 0;
      }
      ${unsigned} value = 0, limit = ${limit};
      _Bool isTooLarge = 0;
      for (; digit_of(s[i]) < base; i++) {
        if (value > (limit - digit_of(s[i])) / base) isTooLarge = 1;
        else value = value * base + digit_of(s[i]);
      }
      if (end) *end = (char *)s + i;
      if (!isTooLarge) return isNegative ? -value : value;
      SET_ERRNO(ERANGE);
      return ${saturated};
    }`;
  return { [name]: text };
}

export const NUMBERS: Bodies = {
  ...absolute("abs", "int"),
  ...absolute("labs", "long"),
  ...absolute("llabs", "long long"),
  ...absolute("imaxabs", "__INTMAX_TYPE__"),
  ...division("div", "int"),
  ...division("ldiv", "long"),
  ...division("lldiv", "long long"),

  // What is no digit in any base gets the greatest base.
  digit_of: `
    static int digit_of(char c) {
      if (${isOfClass("isdigit", "c")}) return c - '0';
      if (${isOfClass("isupper", "c")}) return c - 'A' + 10;
      return ${isOfClass("islower", "c")} ? c - 'a' + 10 : 36;
    }`,

  ...reader("strtol", "long", "__LONG_MAX__", true),
  ...reader("strtoul", "long", "__LONG_MAX__", false),
  ...reader("strtoll", "long long", "__LONG_LONG_MAX__", true),
  ...reader("strtoull", "long long", "__LONG_LONG_MAX__", false),
  strtoimax: "__INTMAX_TYPE__ strtoimax(const char *s, char **end, int base) { return strtoll(s, end, base); }",
  strtoumax: "__UINTMAX_TYPE__ strtoumax(const char *s, char **end, int base) { return strtoull(s, end, base); }",

  // C leaves a number that is too large undefined, and these do what glibc does.
  atoi: "int atoi(const char *s) { return strtol(s, 0, 10); }",
  atol: "long atol(const char *s) { return strtol(s, 0, 10); }",
  atoll: "long long atoll(const char *s) { return strtoll(s, 0, 10); }",
};
