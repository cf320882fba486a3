import { inRoot } from "./root.ts";

/** The WebAssembly modules, by the names under which `embeddedAsset` is asked for them. */
export const WASM_FILES = {
  "sqlite3.wasm": inRoot("node_modules/@sqlite.org/sqlite-wasm/dist/sqlite3.wasm"),
  "quickjs.wasm": inRoot("node_modules/@jitl/quickjs-wasmfile-release-sync/dist/emscripten-module.wasm"),
};
