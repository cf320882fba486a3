import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";
import { inRoot } from "./root.ts";
import { WASM_FILES } from "./wasm-files.ts";

/** Puts each WebAssembly module inside the code that asks for it, so that it goes wherever a bundler takes that. */
export const embedWasm: Plugin = {
  name: "embed WebAssembly",
  setup(bundler) {
    bundler.onResolve({ filter: /\/embedded-asset\.ts$/ }, ({ importer }) => {
      const name = /embeddedAsset\("(\w+\.wasm)"\)/.exec(readFileSync(importer, "utf8"))?.[1];
      return name ? { path: name, namespace: "wasm" } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: "wasm" }, ({ path }) => {
      const base64 = readFileSync(WASM_FILES[path as keyof typeof WASM_FILES], "base64");
      const contents = `
        import { fromBase64 } from "./base/base64.ts";
        export const embeddedAsset = () => fromBase64("${base64}");`;
      return { contents, resolveDir: inRoot("engine") };
    });
  },
};
