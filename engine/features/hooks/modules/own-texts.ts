import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { decodeText } from "../../../../schema/decode-text.ts";
import { resolveModule } from "./resolve-module.ts";

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"'\n]*)["']/g;

/** The texts of the project's own files that a hooks file imports, for `--watch`. Packages are left out. */
export function ownTexts(path: string, text: string): string[] {
  const texts = new Map([[resolve(path), text]]);
  for (const [file, each] of texts) {
    for (const [, specifier] of each.matchAll(RELATIVE_IMPORT)) {
      try {
        const found = resolveModule(specifier!, file);
        if (found && !texts.has(found)) texts.set(found, decodeText(readFileSync(found)));
      } catch {
        // Loading the hooks says what is wrong. A file that appears later is a change.
      }
    }
  }
  return [...texts.values()];
}
