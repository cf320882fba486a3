import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, type BuildOptions } from "esbuild";
import { licencesOf } from "./licences.ts";
import { inRoot } from "./root.ts";

const page = inRoot("engine/studio/page");

const EDITOR_WORKERS = {
  "editor-worker": "monaco-editor/editor/editor.worker.js",
  "json-worker": "monaco-editor/languages/features/json/json.worker.js",
  "graphql-worker": "monaco-graphql/esm/graphql.worker.js",
};

/** Bundles the studio's page into a folder of its own, which is emptied first. Gives the names of the files. */
export async function buildStudio(outDir: string): Promise<string[]> {
  const options = {
    absWorkingDir: inRoot("."),
    metafile: true,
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
      entryPoints: ["browse.tsx", "query.tsx", "icon.svg"].map((name) => join(page, name)),
      format: "esm",
      splitting: true,
      chunkNames: "chunk-[hash]",
    }),
    build({ ...options, entryPoints: EDITOR_WORKERS, format: "iife" }),
  ]);

  // An entry's style sheet already holds those of its chunks, which nothing loads.
  const files = results
    .flatMap(({ outputFiles }) => outputFiles)
    .filter(({ path }) => !/chunk-\w+\.css$/.test(path));
  rmSync(outDir, { recursive: true, force: true });
  mkdirSync(outDir, { recursive: true });
  for (const { path, contents } of files) writeFileSync(path, contents);
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  writeFileSync(join(outDir, "licences.txt"), licencesOf(inputs));
  return [...files.map(({ path }) => basename(path)), "licences.txt"];
}

if (import.meta.main) await buildStudio(inRoot("dist/studio"));
