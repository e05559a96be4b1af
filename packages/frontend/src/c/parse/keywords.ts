function words(text: string): ReadonlySet<string> {
  return new Set(text.split(/\s+/));
}

/** gcc's other spellings of keywords. */
const SPELLINGS = new Map([
  ...["const", "volatile", "restrict", "inline", "signed", "typeof", "asm", "attribute"].flatMap((word) => [
    [`__${word}`, word === "attribute" ? "__attribute__" : word] as const,
    [`__${word}__`, word === "attribute" ? "__attribute__" : word] as const,
  ]),
  ["__complex__", "_Complex"],
  ["__complex", "_Complex"],
  ["__alignof", "__alignof__"],
  ["__real", "__real__"],
  ["__imag", "__imag__"],
]);

/** A keyword's usual spelling. Any other text is returned as it is. */
export function usualSpelling(text: string): string {
  return SPELLINGS.get(text) ?? text;
}

/** The keywords that combine to name a type. */
export const TYPE_WORDS = words("void char short int long signed unsigned _Bool float double _Complex __int128");

/** Keywords of newer versions of gcc, which the headers of older ones define as typedefs. */
export const FLOATING_WORDS = words(
  "_Float16 _Float32 _Float64 _Float128 _Float32x _Float64x __float80 __float128 _Decimal32 _Decimal64 _Decimal128",
);

/** The specifiers that change nothing in a program with one thread. */
export const IDLE_WORDS = words("auto register inline restrict _Atomic _Thread_local __thread __extension__");

/** The keywords that start an attribute. */
export const ATTRIBUTE_WORDS = words("__attribute__ __declspec _Alignas _Noreturn");

/** The keywords that can start a declaration. */
export const SPECIFIER_WORDS: ReadonlySet<string> = new Set([
  ...TYPE_WORDS,
  ...FLOATING_WORDS,
  ...IDLE_WORDS,
  ...ATTRIBUTE_WORDS,
  ...words("typedef extern static const volatile struct union enum typeof __auto_type"),
]);

/** The keywords that neither start a declaration nor name anything. */
export const STATEMENT_WORDS = words("if else while do for switch case default break continue return goto sizeof");
