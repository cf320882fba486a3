import { getArgumentValues, version, versionInfo, type GraphQLResolveInfo } from "graphql";
import { unavailable } from "./engine-error.ts";
import type { Entries } from "./is-object.ts";

// What differs between the versions of graphql-js that the engine runs on.

/** Another version may seem to work, and lose values in silence. */
export function checkGraphqlVersion(): void {
  const { major, minor } = versionInfo;
  if (major === 17 || (major === 16 && minor >= 9)) return;
  throw unavailable(
    `SDLite needs graphql 16.9 or later, or 17, but ${version} is installed. Run: npm install graphql@17`,
  );
}

type VariableValues = Parameters<typeof getArgumentValues>[2];

/** Coerced variables, as `getArgumentValues` and `getDirectiveValues` take them. */
export function variableValuesOf(coerced: Entries): VariableValues {
  return (versionInfo.major < 17 ? coerced : { coerced, sources: {} }) as VariableValues;
}

/** The coerced variables of the operation that a resolver runs in. Some executors keep 16's form under 17. */
export function variablesIn({ variableValues }: GraphQLResolveInfo): Entries {
  const isWrapped = versionInfo.major >= 17 && "coerced" in variableValues && "sources" in variableValues;
  return (isWrapped ? variableValues.coerced : variableValues) as Entries;
}
