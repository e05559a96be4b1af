import { existsSync } from "node:fs";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import * as core from "@dtinv/core";
import type { StageOptions } from "@dtinv/pipeline";
import { isModulePath } from "../list.js";
import type { Flags } from "../options.js";

/** A module's default export is a stage, or a function that makes one from `@dtinv/core`, so that it needs no imports. */
async function load<Stage>(given: string): Promise<string | Stage> {
  if (!isModulePath(given)) return given;
  if (!existsSync(given)) throw new core.InputError(`cannot load the plug-in ${given}: no such file`);
  try {
    const { default: exported } = await importModule(pathToFileURL(given).href);
    const stage = typeof exported === "function" ? await exported(core) : exported;
    if (typeof stage !== "object" || stage === null)
      throw new TypeError("its default export is neither a stage nor a function that returns one");
    return "name" in stage && stage.name
      ? (stage as Stage)
      : Object.create(stage, { name: { value: basename(given) } });
  } catch (error) {
    throw new core.InputError(`cannot load the plug-in ${given}: ${error instanceof Error ? error.message : error}`);
  }
}

/** The stages that some flags name, with their modules loaded. */
export async function loadStages({ preset, learner, features, sampler }: Flags): Promise<StageOptions> {
  return {
    preset,
    learner: learner && (await Promise.all(learner.map((name) => load<core.Learner>(name)))),
    features: features && (await Promise.all(features.map((name) => load<core.FeatureSet>(name)))),
    sampler: sampler === undefined ? undefined : await load<core.Sampler>(sampler),
  };
}
