import type { Source } from "graphql";
import { tidyText } from "./tidy-text.ts";

/** Prisma's own engine writes times to SQLite in milliseconds, and its driver adapters as text. */
export function timeFormatOf(sources: readonly Source[]): string {
  const text = sources.map(({ body }) => tidyText(body).text).join("\n");
  const datasource = /\bdatasource\s+\w+\s*\{[^}]*/.exec(text)?.[0];
  // From Prisma 7 on there are only adapters, and a datasource has no `url`.
  const usesAdapter =
    (datasource !== undefined && !/\burl\s*=/.test(datasource)) ||
    /"driverAdapters"|engineType\s*=\s*"client"/.test(text);
  return usesAdapter ? "yyyy-MM-ddTHH:mm:ss.SSS+00:00" : "milliseconds";
}
