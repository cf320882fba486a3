import { embeddedAsset } from "../embedded-asset.ts";
import { EngineError } from "../engine-error.ts";
import { meter, type Metered } from "./meter.ts";

export interface QuickJSBinary {
  readonly module: WebAssembly.Module;
  readonly clock: Metered["clock"];
}

let compiled: Promise<QuickJSBinary> | undefined;

/** QuickJS, metered and compiled once for the whole process. */
export function quickJSBinary(): Promise<QuickJSBinary> {
  return (compiled ??= compile().catch((error: unknown) => {
    compiled = undefined;
    throw error;
  }));
}

async function compile(): Promise<QuickJSBinary> {
  const { bytes, clock } = meter(embeddedAsset("quickjs.wasm") ?? installed() ?? (await fetched()));
  return { module: await WebAssembly.compile(bytes), clock };
}

function installed(): Uint8Array | undefined {
  const node = (globalThis as { process?: NodeJS.Process }).process;
  if (!node?.getBuiltinModule) return undefined;
  const { resolve } = node.getBuiltinModule("node:module").createRequire(import.meta.url);
  return node.getBuiltinModule("node:fs").readFileSync(resolve("@jitl/quickjs-wasmfile-release-sync/wasm"));
}

/** In a browser the file lies beside this code. Bundlers know this spelling, and copy it along. */
async function fetched(): Promise<Uint8Array> {
  const url = new URL("./quickjs.wasm", import.meta.url);
  const response = await fetch(url);
  if (response.ok) return new Uint8Array(await response.arrayBuffer());
  throw new EngineError(
    "UNAVAILABLE",
    `Sandboxed hooks need ${url.href}. Serve the package's quickjs.wasm there.`,
  );
}
