import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { App } from "../embedded-app.ts";
import { Failure } from "../command.ts";
import { loadFile } from "../../features/data/load-file.ts";
import { readModules } from "../../features/hooks/modules/read-modules.ts";
import { readText } from "../read-file.ts";
import { printWarnings, readSchema } from "../read-schema.ts";
import { closeRuntime, openRuntime } from "../../open-runtime.ts";
import { isServed } from "../../server/static/folder-files.ts";
import { staticAssets } from "./static-assets.ts";

const HOOKS = ["hooks.ts", "hooks.js", "hooks.mjs"];
const FRONT_ENDS = ["public", "static"];
const DATA = ["rows.json", "data.json"];

/** An app's schema, hooks, data and front end, by asset name. They are tried first, so that a fault stops the build. */
export async function appAssets(folder: string, given?: string): Promise<Map<string, string | Uint8Array>> {
  if (!existsSync(folder) || !statSync(folder).isDirectory())
    throw new Failure(`An app is a folder that holds a schema, and ${folder} is not one.`);
  const usual = given === undefined && onlyOneOf(FRONT_ENDS, folder);
  const frontEnd = usual ? join(folder, usual) : given;
  const isPublic = (path: string): boolean =>
    frontEnd !== undefined && isServed(resolve(frontEnd), resolve(path));
  if (isPublic(folder))
    throw new Failure(
      `--static ${frontEnd} would let anyone download the whole app. Give the front end a folder of its own.`,
    );
  const sources = readSchema(folder).filter(({ name }) => !isPublic(name));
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
  const app: App = { name: basename(resolve(folder)), hooks, load, hasStatic: frontEnd !== undefined };
  return new Map<string, string | Uint8Array>([
    ["app.json", JSON.stringify(app)],
    ["app/schema.graphql", sources.map(({ body }) => body).join("\n")],
    ...(frontEnd === undefined ? [] : staticAssets(frontEnd)),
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
