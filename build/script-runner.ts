import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

export interface ScriptRunner {
  /** Runs `scripts/NAME.js` once, with `scripts/NAME.cache` as its compiled code if there is one. Gives its exports. */
  run(name: string): unknown;
  /** The compiled code of every function that a script has run so far. */
  cacheOf(name: string): Uint8Array;
}

/** Runs the scripts that `bundleScripts` makes. Each can require Node's modules and the other scripts. */
export function scriptRunner(asset: (name: string) => Uint8Array | undefined): ScriptRunner {
  const loaded = new Map<string, { script: Script; exports: unknown }>();
  const executableUrl = pathToFileURL(process.execPath).href;

  function run(name: string): unknown {
    const known = loaded.get(name);
    if (known) return known.exports;
    const source = asset(`scripts/${name}.js`);
    if (!source) throw Object.assign(new Error(`Cannot find module '${name}'`), { code: "MODULE_NOT_FOUND" });

    const script = new Script(Buffer.from(source.buffer, source.byteOffset, source.length).toString(), {
      filename: `${name}.js`,
      cachedData: asset(`scripts/${name}.cache`),
    });
    const module = { script, exports: {} };
    const require = (wanted: string): unknown => process.getBuiltinModule(wanted) ?? run(wanted);
    (script.runInThisContext() as (...scope: unknown[]) => void)(module, require, executableUrl);
    loaded.set(name, module);
    return module.exports;
  }

  return { run, cacheOf: (name) => loaded.get(name)!.script.createCachedData() };
}
