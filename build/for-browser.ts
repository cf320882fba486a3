import { basename } from "node:path";
import type { Plugin } from "esbuild";
import { inRoot } from "./root.ts";

/** The modules that need Node. The library imports each of them only when it is used. */
const NEEDS_NODE =
  /\/(open|migrate-file|rekey-file|introspect-file|sqlite-file|back-up|read-image|load-file|smtp|listen-on|read-modules|oauth-client|ceremonies)\.ts$/;

const NO_FILES = "A browser has no files. Give db the bytes of a database, and load the rows themselves.";
const REFUSALS: Record<string, string> = {
  "smtp.ts": "A browser cannot reach a mail server. Leave out smtp.",
  "read-modules.ts": "A browser has no files for hooks to import. Bundle them into one text.",
  "oauth-client.ts": "An engine in a browser cannot keep a provider's secret. Log in at a server.",
  "ceremonies.ts": "An engine in a browser cannot check a passkey. Log in at a server.",
  "listen-on.ts": "A browser cannot listen on a socket. Use engine.fetch.",
};

/** Leaves Node's modules out. */
export const forBrowser: Plugin = {
  name: "for browser",
  setup(bundler) {
    const generated = (contents: string) => ({ contents, resolveDir: inRoot("engine") });

    bundler.onResolve({ filter: NEEDS_NODE }, ({ path, kind }) =>
      kind === "dynamic-import" ? { path: basename(path), namespace: "needs-node" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "needs-node" }, ({ path }) =>
      generated(`
        import { badInput } from "./base/engine-error.ts";
        throw badInput(${JSON.stringify(REFUSALS[path] ?? NO_FILES)});`),
    );
  },
};
