import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import tsconfig from "../tsconfig.json" with { type: "json" };
import { inRoot } from "./root.ts";

const RELATIVE_IMPORT = /"(\.{1,2}\/[^"]+)\.ts"/g;

/** Writes the declarations of some modules and of all that those refer to, once for import and once for require. */
export function writeTypes(entries: readonly string[], outDir: string): void {
  const { options } = ts.convertCompilerOptionsFromJson(tsconfig.compilerOptions, inRoot());
  const program = ts.createProgram(
    entries.map((entry) => inRoot(entry)),
    { ...options, noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true },
  );

  const files = new Set(entries);
  for (const file of files) {
    const declarations = declarationsOf(program, file);
    for (const [, imported] of declarations.matchAll(RELATIVE_IMPORT))
      files.add(join(dirname(file), `${imported}.ts`));

    mkdirSync(join(outDir, dirname(file)), { recursive: true });
    for (const format of ["", "c"]) {
      writeFileSync(
        join(outDir, file.replace(/ts$/, `d.${format}ts`)),
        declarations.replace(RELATIVE_IMPORT, `"$1.${format}js"`),
      );
    }
  }
}

function declarationsOf(program: ts.Program, file: string): string {
  let declarations = "";
  const { diagnostics } = program.emit(
    program.getSourceFile(inRoot(file)),
    (_, text) => (declarations = text),
  );
  const [fault] = diagnostics;
  if (fault) throw new Error(`${file}: ${ts.flattenDiagnosticMessageText(fault.messageText, "\n")}`);
  return declarations;
}
