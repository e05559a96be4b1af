import type { Check, Property } from "@dtinv/core";
import type { DataModel } from "../typed/machine.js";

/** A file that an `#include` has found. */
export interface IncludedFile {
  readonly path: string;
  readonly text: string;
  /** The same for all paths that lead to one file, for `#pragma once`. By default, the path. */
  readonly identity?: string;
}

/** Finds the file for `#include "name"`, given the path of the including file (none for the main one). */
export type IncludeReader = (name: string, from: string | undefined) => IncludedFile | undefined;

/** Finds a header in one folder. */
export type IncludeFolder = (name: string) => IncludedFile | undefined;

/** What a compiler is told for one file. */
export interface CompileOptions {
  readonly dataModel?: DataModel;
  /** As with gcc's `-funsigned-char`. */
  readonly isCharUnsigned?: boolean;
  readonly readInclude?: IncludeReader;
  /** A compiler's `-iquote`: searched after `readInclude`, and only for `"name"`. */
  readonly quoteFolders?: readonly IncludeFolder[];
  /** A compiler's `-I`: searched after `readInclude` for `"name"`, and first for `<name>`. */
  readonly includeFolders?: readonly IncludeFolder[];
  /** Where the headers of gcc and glibc for x86 lie. They are read only if the built-in ones are not enough. */
  readonly systemFolders?: readonly IncludeFolder[];
  /** Macros defined before the file, each as `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** Macros undefined after those. */
  readonly undefines?: readonly string[];
  /** Files included before the first line, each as by `#include "name"`. */
  readonly includes?: readonly string[];
}

/** Another C file than the one that is verified. */
export interface LinkedFile {
  /** Its name, which positions in it have. */
  readonly file: string;
  /** Its text, or a function that reads it and may throw an `InputError`. */
  readonly text: string | (() => string);
  /** Gives the options in which it differs from the verified file. It may throw an `InputError` too. */
  readonly options?: () => CompileOptions;
}

/** Options of the C frontend. */
export interface COptions extends CompileOptions {
  /** The file's name, for `__FILE__`. */
  readonly file?: string;
  /** The other files of the same program. */
  readonly link?: readonly LinkedFile[];
  /**
   * Files that are linked only if they define a name that the program lacks. Pass the same array for each file of a
   * project, and a new one once any has changed: what is found out about them is kept with it.
   */
  readonly project?: readonly LinkedFile[];
  /** The one of those that is the verified file, if it has another name there than `file`. */
  readonly projectFile?: LinkedFile;
  /** One of SV-COMP's properties, to verify in place of the file's assertions. */
  readonly property?: Property;
  /** The run-time errors to rule out too. */
  readonly checks?: readonly Check[];
  /** The one function to verify, with any arguments that its `requires` allow. */
  readonly entry?: string;
}
