/** A file as CommonJS, with what each of its imports stands for: a file's name, nothing, or a failure. */
export interface Module {
  readonly code: string;
  readonly imports: Readonly<Record<string, string | false | { readonly cause: string }>>;
}

/** By their paths from the folder of the hooks file, which is itself under `ENTRY`. */
export type Modules = Readonly<Record<string, Module>>;

export const ENTRY = ".";

/** The file as a function, with its lines where they were. Only the hooks file may await at its top level. */
export function wrapped(name: string, { code }: Module): string {
  return `(${name === ENTRY ? "async " : ""}function (module, exports, require) {${code}\n})`;
}

/** The module that runs inside QuickJS in the place of a hooks file with imports. `compile` is the host's. */
export function linker(modules: Modules): string {
  const imports = Object.fromEntries(Object.entries(modules).map(([name, module]) => [name, module.imports]));
  return `
    const { compile } = globalThis;
    delete globalThis.compile;
    const imports = ${JSON.stringify(imports)};
    const loaded = new Map();

    function run(name) {
      const module = { exports: {} };
      loaded.set(name, module);
      return compile(name).call(module.exports, module, module.exports, (specifier) => {
        const found = Object.hasOwn(imports[name], specifier) ? imports[name][specifier] : { cause: "its name must be written out" };
        if (found === false) return {};
        if (found.cause) throw new Error('Hooks cannot import "' + specifier + '": ' + found.cause + ".");
        if (!loaded.has(found)) run(found);
        return loaded.get(found).exports;
      });
    }
    await run("${ENTRY}");
    export default loaded.get("${ENTRY}").exports.default;`;
}
