import type { Bodies } from "./common.js";

export const STRINGS: Bodies = {
  strlen: `
    size_t strlen(const char *s) {
      size_t n = 0;
      while (s[n]) n++;
      return n;
    }`,

  strnlen: `
    size_t strnlen(const char *s, size_t limit) {
      size_t n = 0;
      while (n < limit && s[n]) n++;
      return n;
    }`,

  wcslen: `
    size_t wcslen(const __WCHAR_TYPE__ *s) {
      size_t n = 0;
      while (s[n]) n++;
      return n;
    }`,

  // A copy may go on past a member, and a string may not. So here and below, the last byte is also stored by itself.
  stpcpy: `
    char *stpcpy(char *to, const char *from) {
      size_t n = strlen(from);
      __dtinv_copy(to, from, n + 1);
      to[n] = 0;
      return to + n;
    }`,

  stpncpy: `
    char *stpncpy(char *to, const char *from, size_t size) {
      size_t n = strnlen(from, size);
      __dtinv_copy(to, from, n);
      __dtinv_fill(to + n, 0, size - n);
      if (size > 0) to[size - 1] = n < size ? 0 : from[size - 1];
      return to + n;
    }`,

  strcpy: "char *strcpy(char *to, const char *from) { stpcpy(to, from); return to; }",
  strncpy: "char *strncpy(char *to, const char *from, size_t size) { stpncpy(to, from, size); return to; }",
  strcat: "char *strcat(char *to, const char *from) { stpcpy(to + strlen(to), from); return to; }",

  strncat: `
    char *strncat(char *to, const char *from, size_t limit) {
      char *end = to + strlen(to);
      size_t n = strnlen(from, limit);
      __dtinv_copy(end, from, n);
      end[n] = 0;
      return to;
    }`,

  strcmp: `
    int strcmp(const char *a, const char *b) {
      size_t i = 0;
      while (a[i] == b[i] && a[i]) i++;
      return order_of(a[i], b[i]);
    }`,

  strncmp: `
    int strncmp(const char *a, const char *b, size_t n) {
      size_t i = 0;
      while (i < n && a[i] == b[i] && a[i]) i++;
      return i < n ? order_of(a[i], b[i]) : 0;
    }`,

  strcasecmp: `
    int strcasecmp(const char *a, const char *b) {
      for (size_t i = 0;; i++) {
        char left = lower_of(a[i]), right = lower_of(b[i]);
        if (left != right || !a[i] || !b[i]) return order_of(left, right);
      }
    }`,

  strncasecmp: `
    int strncasecmp(const char *a, const char *b, size_t n) {
      for (size_t i = 0; i < n; i++) {
        char left = lower_of(a[i]), right = lower_of(b[i]);
        if (left != right || !a[i] || !b[i]) return order_of(left, right);
      }
      return 0;
    }`,

  strchrnul: `
    char *strchrnul(const char *s, int c) {
      size_t i = 0;
      while (s[i] != (char)c && s[i]) i++;
      return (char *)s + i;
    }`,

  strchr: `
    char *strchr(const char *s, int c) {
      char *end = strchrnul(s, c);
      return *end == (char)c ? end : 0;
    }`,

  strrchr: `
    char *strrchr(const char *s, int c) {
      size_t i = strlen(s);
      while (i > 0 && s[i] != (char)c) i--;
      return s[i] == (char)c ? (char *)s + i : 0;
    }`,

  index: "char *index(const char *s, int c) { return strchr(s, c); }",
  rindex: "char *rindex(const char *s, int c) { return strrchr(s, c); }",

  strspn: `
    size_t strspn(const char *s, const char *set) {
      size_t n = 0;
      while (*strchrnul(set, s[n])) n++;
      return n;
    }`,

  strcspn: `
    size_t strcspn(const char *s, const char *set) {
      size_t n = 0;
      while (*strchrnul(set, s[n]) != s[n]) n++;
      return n;
    }`,

  strpbrk: `
    char *strpbrk(const char *s, const char *set) {
      size_t n = strcspn(s, set);
      return s[n] ? (char *)s + n : 0;
    }`,

  strstr: `
    char *strstr(const char *s, const char *part) {
      for (size_t i = 0;; i++) {
        size_t k = 0;
        while (s[i + k] == part[k] && part[k]) k++;
        if (!part[k]) return (char *)s + i;
        if (!s[i + k]) return 0;
      }
    }`,

  strtok_r: `
    char *strtok_r(char *s, const char *separators, char **rest) {
      if (!s) s = *rest;
      s += strspn(s, separators);
      *rest = s;
      if (!*s) return 0;
      char *end = s + strcspn(s, separators);
      if (*end) *end++ = 0;
      *rest = end;
      return s;
    }`,

  strtok: `
    char *strtok(char *s, const char *separators) {
      static char *rest;
      return strtok_r(s, separators, &rest);
    }`,

  strsep: `
    char *strsep(char **rest, const char *separators) {
      char *s = *rest;
      if (!s) return 0;
      char *end = strpbrk(s, separators);
      if (end) *end++ = 0;
      *rest = end;
      return s;
    }`,
};
