import { APP_PREFIX, appAsset, appFile } from "../../base/app-archive.ts";
import { textOf } from "../../base/result.ts";
import type { StaticFiles } from "./static-files.ts";

const PART = 256 * 1024;

/** What `--static` is for a front end inside the executable. */
export const APP_STATIC = `${APP_PREFIX}static`;

/** The front end that was built into this executable. */
export function appFiles(): StaticFiles {
  const tags = new Map(JSON.parse(textOf(appFile(`${APP_STATIC}.json`) ?? "[]")) as [string, string][]);
  return async (path) => {
    const etag = tags.get(path);
    if (!etag) return undefined;
    const { size, read } = appAsset(`app/static/${path}`)!;
    return {
      size,
      etag,
      async *read(start, end) {
        for (let offset = start; offset < end; offset += PART)
          yield read(offset, Math.min(offset + PART, end));
      },
    };
  };
}
