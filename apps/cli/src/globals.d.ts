/** The version of the package, which the build fills in. */
declare const VERSION: string;
/** What `load.ts` hands each bundle. */
declare const loadBundle: (name: "convert") => typeof import("./convert.js");
declare const importModule: (url: string) => Promise<{ default: unknown }>;
