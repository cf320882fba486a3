import { readFileSync, realpathSync, statSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, isAbsolute, join } from "node:path";
import { exports as exportsOf, imports as importsOf, type Package } from "resolve.exports";

const EXTENSIONS = ["", ".ts", ".js", ".mjs", ".cjs", ".mts", ".json"];
const LOADABLE = /\.([cm]?[jt]s|json)$/;
/** The sandbox is more like a browser than like Node, so a package's build for browsers is the one to take. */
const CONDITIONS = { browser: true, conditions: ["worker"] };

type Manifest = Package & { browser?: string | Record<string, string | false> };

/**
 * The file that an import names, or false for one that its package leaves out of browsers. Throws the cause. Where a
 * package has two builds, a call of `require` expects the one in CommonJS, which has no `default` around its value.
 */
export function resolveModule(specifier: string, importer: string, isRequired = false): string | false {
  const folder = dirname(importer);
  const own = nearestPackage(folder);
  const replaced = typeof own?.manifest.browser === "object" ? own.manifest.browser : {};

  if (/^\.\.?(\/|$)/.test(specifier)) {
    const file =
      fileAt(join(folder, specifier)) ?? fail("there is no such JavaScript, TypeScript or JSON file");
    return own ? forBrowser(file, own.folder, own.manifest) : file;
  }
  const target = Object.hasOwn(replaced, specifier) ? replaced[specifier]! : specifier;
  if (target === false) return false;
  const name =
    target.startsWith("#") && own
      ? (importsOf(own.manifest, target, { ...CONDITIONS, require: isRequired })?.[0] ?? target)
      : target;
  if (name.startsWith(".")) return fileAt(join(own!.folder, name)) ?? fail("its package lacks that file");
  if (isAbsolute(name) || /^(?!node:)\w+:/.test(name)) fail("it is neither a relative path nor a package");
  return packageFile(name, folder, isRequired);
}

function packageFile(specifier: string, from: string, isRequired: boolean): string | false {
  const [, name, rest] = /^((?:@[^/]+\/)?[^/]*)(.*)$/.exec(specifier)!;
  const folder = ancestors(from)
    .map((each) => join(each, "node_modules", name!))
    .find((each) => manifestIn(each));
  if (!folder && isBuiltin(specifier)) {
    const advice = specifier.endsWith("crypto") ? ". Use the global crypto.subtle" : "";
    fail(`Node's modules are not in the sandbox${advice}`);
  }
  if (!folder) fail(`the package is not installed. Run npm install ${name}`);

  const manifest = manifestIn(folder)!;
  const { browser, module, main } = manifest;
  const entries = manifest.exports
    ? exported(manifest, `.${rest}`, isRequired)
    : rest
      ? [rest]
      : [browser, ...(isRequired ? [main, module] : [module, main]), "index"].filter(
          (each) => typeof each === "string",
        );
  const file = entries.map((entry) => fileAt(join(folder, entry))).find(Boolean);
  return forBrowser(file ?? fail("its package has no JavaScript by that name"), folder, manifest);
}

function exported(manifest: Manifest, entry: string, isRequired: boolean): string[] {
  try {
    return exportsOf(manifest, entry, { ...CONDITIONS, require: isRequired }) ?? [];
  } catch {
    return exportsOf(manifest, entry, { ...CONDITIONS, require: !isRequired }) ?? [];
  }
}

/** A package's `browser` may put other files in the place of some. */
function forBrowser(file: string, folder: string, { browser }: Manifest): string | false {
  const [, other] =
    Object.entries(typeof browser === "object" ? browser : {}).find(
      ([name]) => name.startsWith(".") && fileAt(join(folder, name)) === file,
    ) ?? [];
  return other === undefined ? file : other && (fileAt(join(folder, other)) ?? file);
}

/** TypeScript has `./a.js` stand for `./a.ts`. Links are followed, since pnpm keeps a package's own packages there. */
function fileAt(path: string): string | undefined {
  const found = [path, path.replace(/\.([cm]?)js$/, ".$1ts"), join(path, "index")]
    .flatMap((base) => EXTENSIONS.map((extension) => base + extension))
    .find(isFile);
  const real = found && realpathSync(found);
  return real && LOADABLE.test(real) ? real : undefined;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A project need not have a name. A manifest with no name and no `imports` mostly just marks a folder's module system. */
function nearestPackage(from: string): { folder: string; manifest: Manifest } | undefined {
  const folder = ancestors(from).find((each) => {
    const manifest = manifestIn(each);
    return manifest?.name ?? manifest?.imports;
  });
  return folder === undefined ? undefined : { folder, manifest: manifestIn(folder)! };
}

function manifestIn(folder: string): Manifest | undefined {
  const path = join(folder, "package.json");
  return isFile(path)
    ? (JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, "")) as Manifest)
    : undefined;
}

function ancestors(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestors(dirname(folder))];
}

function fail(cause: string): never {
  throw new Error(cause);
}
