import type { Source } from "graphql";
import { withDialect, type Choice } from "../../schema/dialects/chosen.ts";
import { EngineError } from "../base/engine-error.ts";
import type { EngineOptions } from "../base/options.ts";
import { databaseOf } from "./open-store.ts";

const FORMER: Choice = "amplify-auth";

/**
 * The first release gave an Amplify connection a column or a table of its own. A database that it built from these
 * very files cannot always be migrated to the fields that they name, so it is served by the dialect that keeps its tables.
 */
export async function formerDialectFor(
  refusal: unknown,
  sources: readonly Source[],
  options: EngineOptions,
): Promise<Choice | undefined> {
  if (options.dialect !== undefined || !(refusal instanceof EngineError)) return undefined;
  if (!refusal.message.includes("migrat")) return undefined;
  const recorded = await databaseOf(options)
    .introspect("serve")
    .catch(() => []);
  const textOf = (files: readonly { body: string }[]): string => files.map(({ body }) => body).join("\n");
  const isSame = [sources, withDialect(sources, FORMER)].some((files) => textOf(files) === textOf(recorded));
  return isSame ? FORMER : undefined;
}
