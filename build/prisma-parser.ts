import type { Plugin } from "esbuild";

/**
 * Prisma's parser looks for a configuration file of its own in the working folder and above it, and would run one
 * that it found. It is built in with that search replaced. Its grammar's self-checks, which need Node 21, are off.
 */
export const prismaParser: Plugin = {
  name: "Prisma's parser",
  setup(bundler) {
    bundler.onResolve({ filter: /^lilconfig$/ }, ({ path }) => ({ path, namespace: "no-config" }));
    // Only its printer asks for this, and a browser has no such module.
    bundler.onResolve({ filter: /^os$/ }, ({ path, importer }) =>
      importer.includes("prisma-ast") ? { path, namespace: "line-end" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "line-end" }, () => ({ contents: 'export const EOL = "\\n";' }));
    bundler.onLoad({ filter: /./, namespace: "no-config" }, () => ({
      contents: `export const lilconfigSync = () => ({ search: () => ({ config: { parser: { skipValidations: true } } }) });`,
    }));
  },
};
