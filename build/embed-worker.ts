import { build, type Plugin } from "esbuild";
import { embedWasm } from "./embed-wasm.ts";
import { forBrowser } from "./for-browser.ts";
import { prismaParser } from "./prisma-parser.ts";
import { inRoot } from "./root.ts";

/** Puts the whole script of the tabs' worker in the place of `worker-script.ts`. Adds what went in to `inputs`. */
export function embedWorker(inputs: string[]): Plugin {
  return {
    name: "embed the worker",
    setup(bundler) {
      bundler.onLoad({ filter: /tabs[/\\]worker-script\.ts$/ }, async () => {
        const { outputFiles, metafile } = await build({
          absWorkingDir: inRoot(),
          entryPoints: ["engine/tabs-worker.ts"],
          bundle: true,
          write: false,
          metafile: true,
          target: "es2023",
          minifyWhitespace: true,
          minifySyntax: true,
          // These are large, and nothing that a port offers uses them.
          external: ["@faker-js/faker", "pg", "read-excel-file", "write-excel-file"],
          plugins: [prismaParser, forBrowser, embedWasm],
          define: { "import.meta.url": '"file:///sdlite"', "process.env.NODE_ENV": '"production"' },
          logLevel: "warning",
        });
        inputs.push(...Object.keys(metafile.inputs));
        return { contents: outputFiles[0]!.text, loader: "text" };
      });
    },
  };
}
