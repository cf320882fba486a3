import type { Studio } from "../server/site.ts";

/** The studio, loaded when it is first visited. */
export const lazyStudio: Studio = async (request, context) =>
  (await import("./routes.ts")).studioRoute(request, context);
