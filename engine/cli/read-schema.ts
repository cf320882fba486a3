import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { Source } from "graphql";
import { printFault, type Fault } from "../../schema/fault.ts";
import { Failure } from "./command.ts";
import { readText } from "./read-file.ts";

/** The files of a schema: one file, or all the `.graphql` files in a folder, or else its `.prisma` files. */
export function readSchema(path: string): Source[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [new Source(readText(path), path)];

  const all = readdirSync(path, { recursive: true, encoding: "utf8" }).filter(
    (name) => !/(^|[\\/])(\.|node_modules[\\/])|-generated\.graphql$/.test(name),
  );
  const graphql = all.filter((name) => /\.(graphqls?|gql)$/i.test(name));
  const names = graphql.length > 0 ? graphql : all.filter((name) => /\.prisma$/i.test(name));
  if (names.length === 0) throw new Failure(`The folder ${path} holds no .graphql files.`);
  return names.sort().map((name) => new Source(readText(join(path, name)), join(path, name)));
}

export function printWarnings(warnings: readonly Fault[]): void {
  for (const warning of warnings) console.error(`${printFault(warning)}\n`);
}
