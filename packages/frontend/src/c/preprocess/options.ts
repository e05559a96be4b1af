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

/** Options of the C frontend. */
export interface COptions {
  readonly dataModel?: DataModel;
  /** The file's name, for `__FILE__`. */
  readonly file?: string;
  readonly readInclude?: IncludeReader;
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
  /** One of SV-COMP's properties, to verify in place of the file's assertions. */
  readonly property?: Property;
  /** The run-time errors to rule out too. */
  readonly checks?: readonly Check[];
  /** The one function to verify, with any arguments that its `requires` allow. */
  readonly entry?: string;
}
