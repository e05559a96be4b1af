// What gcc 12 answers to `__has_builtin` and `__has_attribute`. Whether dtinv reads the construct is another matter.

/** A pattern for any of some patterns. */
export function anyOf(patterns: string): RegExp {
  return new RegExp(`^(?:${patterns.trim().split(/\s+/).join("|")})$`);
}

/** The library's functions that gcc knows, with the prefix `__builtin_` or without. */
const OF_THE_LIBRARY = anyOf(`
  (c?a?(cos|sin|tan)h?|atan2|c(abs|arg|imag|real|onj|proj|brt|exp|log|log10|pow|sqrt)|drem|erfc?|exp(2|10|m1)?|fdim)[fl]?
  (finite|fmod|frexp|[lt]?gamma|hypot|ilogb|isinf|isnan|[jy][01n]|ldexp|ll?r(int|ound)|log(10|1p|2|b)?|modf|pow(10)?)[fl]?
  (next(after|toward)|rem(ainder|quo)|scalb(l?n)?|sign(bit|ificand)|sincos)[fl]? l?gamma[fl]?_r
  (ceil|copysign|fabs|floor|fma|fmax|fmin|nan|nearbyint|rint|round(even)?|sqrt|trunc)([fl]|f(16|32x?|64x?|128))?
  (fabs|finite|isinf|isnan|nan|signbit)d(32|64|128)
  fe(clear|hold|raise|test)except fe[gs]et(env|exceptflag|round) feupdateenv
  _[Ee]xit exit abort fork exec[lv][ep]? (l{0,2}|imax)abs (m|c|re|aligned_)alloc alloca posix_memalign free ffs(l{0,2}|imax)
  bcmp bcopy bzero r?index mem(chr|cmp|cpy|move|pcpy|set) stpn?cpy strn?(casecmp|cat|cmp|cpy|dup|len) str(r?chr|c?spn|pbrk|str|fmon|ftime)
  isw?(alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit) (is|to)ascii tow?(lower|upper) (dc?)?gettext
  (f?printf|f?put[cs]|putchar|fwrite)(_unlocked)? v?(f|s|sn)?printf v?[fs]?scanf __clear_cache
  __(v?(f|s|sn)?printf|mem(cpy|move|pcpy|set)|st[pr]n?cpy|strn?cat)_chk`);

/** Those that have only a name with the prefix. */
const OF_GCC = anyOf(`
  FILE FUNCTION LINE (add|sub|mul)_overflow(_p)? [su](add|sub|mul)l{0,2}_overflow bswap(16|32|64|128)
  (clrsb|clz|ctz|parity|popcount)(l{0,2}|imax) alloca_with_align(_and_max)? apply(_args)? return assoc_barrier assume_aligned
  choose_expr classify_type clear_padding constant_p convertvector shuffle(vector)? has_attribute offsetof types_compatible_p
  (dynamic_)?object_size expect(_with_probability)? prefetch trap unreachable speculation_safe_value cpu_(init|is|supports)
  (frame|return)_address (extract|frob)_return_addr (set_)?thread_pointer setjmp longjmp stack_(save|restore) saveregs next_arg
  (ms_|sysv_)?va_(copy|end|start) va_arg_pack(_len)? dwarf_(cfa|sp_column) eh_return(_data_regno)? unwind_init extend_pointer
  fpclassify is(finite|greater|greaterequal|inf_sign|less|lessequal|lessgreater|normal|unordered) (copysign|fabs|nan)q
  (huge_val|inf|nans)([flq]|f(16|32x?|64x?|128))? (inf|nans)d(32|64|128) (cexpi|powi|(i|ll?)(ceil|floor)|irint|iround)[fl]?
  ia32_(pause|rdtscp?|rdpmc|bsr[sd]i|[lms]fence)`);

const ATOMIC = anyOf(String.raw`
  __atomic_((add|and|nand|or|sub|xor)_fetch|fetch_(add|and|nand|or|sub|xor)|(compare_exchange|exchange|load|store)(_n)?)(_\d+)?
  __atomic_((always|is)_lock_free|clear|test_and_set|(signal|thread)_fence)
  __sync_((add|and|nand|or|sub|xor)_and_fetch|fetch_and_(add|and|nand|or|sub|xor)|(bool|val)_compare_and_swap)(_\d+)?
  __sync_(lock_(release|test_and_set)(_\d+)?|synchronize)`);

export function isBuiltIn(name: string): boolean {
  const stem = name.replace(/^__builtin_/, "");
  return OF_THE_LIBRARY.test(stem) || (stem === name ? ATOMIC : OF_GCC).test(stem);
}

const ATTRIBUTES = anyOf(`
  access alias aligned alloc_align alloc_size always_inline artificial assume_aligned callee_pop_aggregate_return cdecl
  cf_check cleanup cold common const constructor copy deprecated designated_init destructor error externally_visible
  fallthrough fastcall fentry_name fentry_section flatten force_align_arg_pointer format format_arg function_return
  gcc_struct gnu_inline hot ifunc indirect_branch indirect_return interrupt leaf malloc may_alias mode ms_abi
  ms_hook_prologue ms_struct naked no_address_safety_analysis no_caller_saved_registers no_icf no_instrument_function
  no_profile_instrument_function no_reorder no_sanitize(_address|_coverage|_thread|_undefined)? no_split_stack
  no_stack_limit no_stack_protector nocf_check noclone nocommon nodirect_extern_access noinit noinline noipa nonnull
  nonstring noplt noreturn nothrow optimize packed patchable_function_entry persistent pure regparm retain
  returns_nonnull returns_twice scalar_storage_order section sentinel simd sseregparm stack_protect stdcall symver
  sysv_abi tainted_args target target_clones thiscall tls_model transparent_union unavailable uninitialized unused used
  vector_size visibility volatile warn_if_not_aligned warn_unused warn_unused_result warning weak weakref
  zero_call_used_regs`);

/** The standard's attributes, with the dates of their drafts. */
const STANDARD = new Map(
  Object.entries({ deprecated: 201904, fallthrough: 201904, maybe_unused: 201904, nodiscard: 202003 }),
);

/** 0 for an attribute that gcc lacks. In the standard's syntax, one of gcc's own needs the prefix `gnu::`. */
export function attributeVersion(name: string, isStandardSyntax: boolean): number {
  const own = name.replace(/^gnu::/, "");
  return STANDARD.get(name) ?? Number(ATTRIBUTES.test(own) && (own !== name || !isStandardSyntax));
}
