import { createHash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { isServed } from "../../server/static/folder-files.ts";
import { Failure } from "../command.ts";

/** The files that `--static` would serve from a folder, by asset name, and their ETags. */
export function staticAssets(folder: string): Map<string, string | Uint8Array> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new Failure(`--static takes a folder, and ${folder} is not one.`);
  const root = realpathSync(folder);
  const assets = new Map<string, string | Uint8Array>();
  const tags: [string, string][] = [];

  function add(path: string, within: readonly string[]): void {
    for (const name of readdirSync(join(root, path)).filter((each) => !each.startsWith("."))) {
      const real = realpathSync(join(root, path, name));
      if (!isServed(root, real)) {
        console.error(
          `warning: ${join(folder, path, name)} is left out, since it links to what is not served.`,
        );
      } else if (!statSync(real).isDirectory()) {
        const bytes = readFileSync(real);
        assets.set(`app/static/${path}${name}`, bytes);
        tags.push([path + name, `"${createHash("sha256").update(bytes).digest("hex").slice(0, 32)}"`]);
      } else if (!within.includes(real)) {
        add(`${path}${name}/`, [...within, real]);
      }
    }
  }
  add("", [root]);
  return assets.set("app/static.json", JSON.stringify(tags));
}
