import { basename } from "node:path";
import type { Plugin } from "esbuild";
import { inRoot } from "./root.ts";

/** The modules that need Node. The library imports each of them only when it is used. */
const NEEDS_NODE =
  /\/(open|migrate-file|introspect-file|sqlite-file|back-up|read-image|load-file|smtp|read-modules)\.ts$/;

const REFUSAL = `
  import { badInput } from "./base/engine-error.ts";
  throw badInput("A browser has no files. Give db the bytes of a database, and load the rows themselves.");`;

const NO_MAIL = `
  import { badInput } from "./base/engine-error.ts";
  throw badInput("A browser cannot reach a mail server. Leave out smtp.");`;

/** Leaves Node's modules out. */
export const forBrowser: Plugin = {
  name: "for browser",
  setup(bundler) {
    const generated = (contents: string) => ({ contents, resolveDir: inRoot("engine") });

    bundler.onResolve({ filter: NEEDS_NODE }, ({ path, kind }) =>
      kind === "dynamic-import" ? { path: basename(path), namespace: "needs-node" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "needs-node" }, ({ path }) =>
      generated(path === "smtp.ts" ? NO_MAIL : REFUSAL),
    );
  },
};
