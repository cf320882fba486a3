import type { Source } from "graphql";

const DESCRIPTION = /"""[^]*?"""/g;
const BLOCK = /^\uFEFF?[ \t]*(?:model|datasource|generator)[ \t]+\w+[ \t]*\{/m;

/** Whether a file is in Prisma's language: by its name, or by a line that GraphQL could not hold. */
export function isPrisma({ name, body }: Source): boolean {
  // Prisma 1 kept GraphQL types in `datamodel.prisma`.
  const hasGraphqlFields = /^[ \t]*\w+[ \t]*:[ \t]*\[?\w/m.test(body);
  if (BLOCK.test(body)) return BLOCK.test(body.replace(DESCRIPTION, ""));
  return /\.prisma$/i.test(name) && !hasGraphqlFields && !/\btype\s+\w+[^{]*\{[^}]*\w\s*:/.test(body);
}
