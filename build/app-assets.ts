import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { App } from "../engine/cli/embedded-app.ts";
import { Failure } from "../engine/cli/command.ts";
import { loadFile } from "../engine/features/data/load-file.ts";
import { readModules } from "../engine/features/hooks/modules/read-modules.ts";
import { readText } from "../engine/cli/read-file.ts";
import { printWarnings, readSchema } from "../engine/cli/read-schema.ts";
import { closeRuntime, openRuntime } from "../engine/open-runtime.ts";

const HOOKS = ["hooks.ts", "hooks.js", "hooks.mjs"];
const DATA = ["rows.json", "data.json"];

/** An app's schema, hooks and data, by asset name. They are tried first, so that a fault stops the build. */
export async function appAssets(folder: string): Promise<Map<string, string | Uint8Array>> {
  if (!existsSync(folder) || !statSync(folder).isDirectory())
    throw new Failure(`--app takes a folder that holds a schema, and ${folder} is not one.`);
  const sources = readSchema(folder);
  const [hooks, load] = [onlyOneOf(HOOKS, folder), onlyOneOf(DATA, folder)];

  const { runtime, warnings } = await openRuntime(sources, {
    hooks: hooks && readText(join(folder, hooks)),
    hooksName: hooks && join(folder, hooks),
  });
  try {
    printWarnings(warnings);
    if (load) await loadFile(runtime, join(folder, load));
  } finally {
    await closeRuntime(runtime);
  }

  const modules = hooks && readModules(join(folder, hooks), readText(join(folder, hooks)));
  const app: App = { name: basename(resolve(folder)), hooks, load };
  return new Map<string, string | Uint8Array>([
    ["app.json", JSON.stringify(app)],
    ["app/schema.graphql", sources.map(({ body }) => body).join("\n")],
    ...(modules ? [[`app/${hooks}.modules.json`, JSON.stringify(modules)] as const] : []),
    ...[hooks, load].flatMap((name) =>
      name ? [[`app/${name}`, readFileSync(join(folder, name))] as const] : [],
    ),
  ]);
}

function onlyOneOf(names: readonly string[], folder: string): string | undefined {
  const present = readdirSync(folder).filter((name) => names.includes(name));
  if (present.length > 1) throw new Failure(`${folder} holds both ${present.join(" and ")}. Keep one.`);
  return present[0];
}
