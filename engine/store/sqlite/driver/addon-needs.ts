import { unavailable } from "../../../base/engine-error.ts";

/** better-sqlite3 13 is built for this version of Node-API, which came with Node 22.14 and 23.6. */
export const NODE_API = 10;

/** Loading the addon into a Node that lacks its Node-API would end the process with no message. */
export function refuseOldNode(
  { node, napi }: { readonly node: string; readonly napi?: string | undefined },
  packageVersion: () => string,
): void {
  if (Number(napi) >= NODE_API) return;
  const version = packageVersion();
  if (parseInt(version) < 13) return;
  throw unavailable(
    `better-sqlite3 ${version} crashes on Node ${node}, which lacks Node-API ${NODE_API}. Use Node 22.14 or later (23.6 of the 23s), or run: npm install better-sqlite3@12`,
  );
}

/** Throws where the addon failed to load because the system's own libraries are too old for it. */
export function refuseOldSystem(error: unknown): void {
  const missing = /version [`']((?:GLIBC|GLIBCXX|CXXABI)_[\d.]+)' not found/.exec(String(error))?.[1];
  if (!missing) return;
  throw unavailable(
    `Native SQLite cannot be loaded: this system's libraries lack ${missing}. It needs glibc 2.34 or later, as in Debian 12, Ubuntu 22.04 and RHEL 9. Use such a system or container, a postgres:// database, or --sandbox.`,
  );
}
