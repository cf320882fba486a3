import type { Content } from "../send-content.ts";

/** A front end's files, by their paths from its root, such as `assets/app.js`. Undefined where there is no such file. */
export type StaticFiles = (path: string) => Promise<Content | undefined>;

/** Whether a path has a part that starts with a dot, as `.env`, `.git/config` and `../x` do. */
export function isHidden(path: string): boolean {
  return /(^|[\\/])\./.test(path);
}
