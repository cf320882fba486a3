import { embeddedAsset } from "../../../base/embedded-asset.ts";
import { meter, type Metered } from "./meter.ts";

export interface QuickJSBinary {
  readonly module: WebAssembly.Module;
  readonly clock: Metered["clock"];
}

let compiled: Promise<QuickJSBinary> | undefined;

/** QuickJS, metered and compiled once for the whole process. */
export function quickJSBinary(): Promise<QuickJSBinary> {
  return (compiled ??= compile());
}

async function compile(): Promise<QuickJSBinary> {
  const { bytes, clock } = meter(embeddedAsset("quickjs.wasm") ?? installed());
  return { module: await WebAssembly.compile(bytes), clock };
}

/** Every build embeds the file. Run from source, it is read from the package that holds it. */
function installed(): Uint8Array {
  const { resolve } = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  return process
    .getBuiltinModule("node:fs")
    .readFileSync(resolve("@jitl/quickjs-wasmfile-release-sync/wasm"));
}
