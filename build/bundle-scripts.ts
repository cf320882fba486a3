import { isBuiltin } from "node:module";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { prismaParser } from "./prisma-parser.ts";
import { inRoot, READER_MAIN } from "./root.ts";

/** What nearly every command needs, and what must share its classes. */
const IN_MAIN_SCRIPT = /^(graphql|better-sqlite3)/;

const OPTIONS = {
  absWorkingDir: inRoot(),
  bundle: true,
  write: false,
  metafile: true,
  platform: "node",
  target: "node24",
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  // A script that is run by node:vm has no import().
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "executableUrl", "process.env.NODE_ENV": '"production"' },
  banner: { js: "(function (module, require, executableUrl) {" },
  footer: { js: "})" },
  logLevel: "warning",
} satisfies BuildOptions;

export interface Scripts {
  /** By asset name. */
  readonly files: Map<string, Uint8Array>;
  /** The paths of all that went into them. */
  readonly inputs: string[];
}

/** The engine as one script, and each library as another, which takes no time or memory until it is imported. */
export async function bundleScripts(): Promise<Scripts> {
  const scripts: Scripts = { files: new Map(), inputs: [] };
  async function add(name: string, options: BuildOptions): Promise<void> {
    const { outputFiles, metafile } = await build({ ...options, ...OPTIONS });
    scripts.files.set(
      `scripts/${name}.js`,
      name === "engine" ? inAscii(outputFiles[0]!.text) : outputFiles[0]!.contents,
    );
    scripts.inputs.push(...Object.keys(metafile.inputs));
  }

  const libraries = new Set<string>();
  await add("engine", {
    entryPoints: ["engine/cli/executable.ts"],
    mainFields: ["module", "main"],
    plugins: [librariesApart(libraries)],
  });
  await add("reader-main", { entryPoints: [READER_MAIN] });
  for (const name of libraries) {
    const contents = `import * as library from ${JSON.stringify(name)}; export { library };`;
    await add(name, {
      stdin: { contents, resolveDir: inRoot(), sourcefile: "library.mjs" },
      format: "cjs",
      plugins: [prismaParser],
      external: ["pg-native", "bufferutil", "utf-8-validate"],
    });
  }
  return scripts;
}

/**
 * V8 keeps a script's text, at two bytes a character if any one needs them. esbuild escapes those of strings, but
 * not of regular expressions and tagged templates, where an escape means the same unless the tag is `String.raw`.
 */
function inAscii(script: string): Uint8Array {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return Buffer.from(script.replace(/[\u0080-\uffff]/g, escaped));
}

/** Puts a stand-in in the place of each library, which has the same exports and requires the library's script. */
function librariesApart(libraries: Set<string>): Plugin {
  return {
    name: "libraries apart",
    setup(bundler) {
      bundler.onResolve({ filter: /^[@\w]/ }, ({ path, importer, namespace, kind }) => {
        if (namespace === "library") return { path, external: true };
        const stays = kind === "entry-point" || importer.includes("node_modules") || isBuiltin(path);
        return stays || IN_MAIN_SCRIPT.test(path) ? undefined : { path, namespace: "library" };
      });
      // The schema compiler cannot wait for an import(), and most schemas never need this package.
      bundler.onLoad({ filter: /validator-package\.ts$/ }, () => ({
        contents: `export const validatorPackage = () => require("validator/validator.min.js").default;`,
      }));
      bundler.onLoad({ filter: /./, namespace: "library" }, async ({ path }) => {
        libraries.add(path);
        const names = Object.keys((await import(path)) as object).map((name) => JSON.stringify(name));
        const lines = names.map(
          (name, index) => `const value${index} = library[${name}]; export { value${index} as ${name} };`,
        );
        return { contents: [`const { library } = require(${JSON.stringify(path)});`, ...lines].join("\n") };
      });
    },
  };
}
