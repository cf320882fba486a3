import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { build, type BuildOptions } from "esbuild";

const root = resolve(import.meta.dirname, "..");
const page = join(root, "engine/studio/page");

/** Bundles the studio's page into a folder of its own, which is emptied first. Gives the names of the files. */
export async function buildStudio(outDir: string): Promise<string[]> {
  const options = {
    absWorkingDir: root,
    outdir: outDir,
    bundle: true,
    minify: true,
    write: false,
    target: "es2022",
    define: { "process.env.NODE_ENV": '"production"' },
    loader: { ".svg": "copy", ".ttf": "dataurl" },
    logLevel: "warning",
  } satisfies BuildOptions;

  const results = await Promise.all([
    build({
      ...options,
      entryPoints: ["browse.tsx", "icon.svg"].map((name) => join(page, name)),
      format: "esm",
      splitting: true,
      chunkNames: "chunk-[hash]",
    }),
  ]);

  const files = results.flatMap(({ outputFiles }) => outputFiles);
  rmSync(outDir, { recursive: true, force: true });
  mkdirSync(outDir, { recursive: true });
  for (const { path, contents } of files) writeFileSync(path, contents);
  return files.map(({ path }) => basename(path));
}

if (import.meta.main) await buildStudio(join(root, "dist/studio"));
