import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";

/** Imports of types alone are erased, so they make no cycle when the code runs. */
const VALUE_IMPORT = /^(?:import|export) (?!type )[^;]*?from "(\.[^"]+)"/gm;
const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const text = existsSync(file) ? readFileSync(file, "utf8") : "";
    imports.set(
      file,
      [...text.matchAll(VALUE_IMPORT)].map(([, path]) => resolve(dirname(file), path)),
    );
  }
  return imports.get(file);
}

function routeBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const route = routeBetween(next, to, seen);
    if (route) return [from, ...route];
  }
  return undefined;
}

/** An ESLint rule. The well-known plugins for this resolve paths with native code written in Rust. */
export const noImportCycles = {
  meta: { type: "problem", schema: [] },
  create: (context) => ({
    ImportDeclaration(node) {
      if (node.importKind === "type" || !node.source.value.startsWith(".")) return;
      const route = routeBetween(resolve(dirname(context.filename), node.source.value), context.filename);
      if (route)
        context.report({
          node,
          message: `This import leads back here: ${route.map((file) => relative(context.cwd, file)).join(" → ")}`,
        });
    },
  }),
};
