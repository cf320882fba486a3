import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { decodeText } from "../../../../schema/decode-text.ts";
import { appFile } from "../../../base/app-archive.ts";
import { ENTRY, type Module, type Modules } from "../sandbox/modules.ts";
import { hasImports, transpile } from "../sandbox/transpile.ts";
import { resolveModule } from "./resolve-module.ts";

const REQUIRE = /\brequire\(\s*(["'`])([^"'`\n]+)\1\s*\)/g;
const MODULE_SYNTAX = /(^|[;}\s])(import(\s+\w|\s*[{*"'(])|export(\s+\w|\s*[{*]))/;

/**
 * A hooks file and all that it imports, as CommonJS. They are read once, here, so the sandbox never sees a file
 * system. Undefined where it imports nothing.
 */
export function readModules(path: string, text: string): Modules | undefined {
  const built = appFile(`${path}.modules.json`);
  if (built) return JSON.parse(decodeText(built)) as Modules;
  if (!hasImports(text, path)) return undefined;

  const entry = existsSync(path) ? realpathSync(path) : resolve(path);
  const nameOf = (file: string): string =>
    file === entry ? ENTRY : relative(dirname(entry), file).replaceAll("\\", "/");
  const modules = new Map<string, Module>();
  const texts = new Map([[entry, text]]);
  // The loop also visits the files that it adds.
  for (const [file, written] of texts) {
    const code =
      file === entry
        ? transpile(text, path, ["typescript", "imports"])
        : codeOf(written, join(dirname(path), nameOf(file)));
    const required = requiresIn(written);
    const imports = requiresIn(code).map((specifier) => {
      let found: string | false;
      try {
        found = resolveModule(specifier, file, required.includes(specifier));
      } catch (error) {
        // Packages try for modules that they can do without, so this counts only if the import is run.
        return [specifier, { cause: (error as Error).message }];
      }
      if (found && !texts.has(found)) texts.set(found, decodeText(readFileSync(found)));
      return [specifier, found && nameOf(found)];
    });
    modules.set(nameOf(file), { code, imports: Object.fromEntries(imports) as Module["imports"] });
  }
  return Object.fromEntries(modules);
}

function requiresIn(code: string): string[] {
  return [...code.matchAll(REQUIRE)].map((match) => match[2]!);
}

function codeOf(text: string, name: string): string {
  if (name.endsWith(".json")) return `module.exports = JSON.parse(${JSON.stringify(text)});`;
  // Packages count on a bundler for this.
  const code = text.replace(/^#!/, "//").replace(/(?<![\w.])process\.env\.NODE_ENV\b/g, '"production"');
  if (name.endsWith("ts")) return transpile(code, name, ["typescript", "imports"]);
  return MODULE_SYNTAX.test(code) && !name.endsWith(".cjs") ? transpile(code, name, ["imports"]) : code;
}
