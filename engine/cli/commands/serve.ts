import { once } from "node:events";
import { listen } from "../../server/listen.ts";
import { command } from "../command.ts";
import { RUN_FLAGS } from "../flags.ts";
import { withProject } from "../open-project.ts";

export const serve = command({
  summary: "serve the API",
  takes: "SCHEMA",
  example: "serve schema.graphql --load rows.json",
  flags: {
    port: { kind: "count", value: "N", help: "0 picks a free one (default: 4000)" },
    host: { kind: "text", value: "ADDRESS", help: "the interface to listen on (default: 127.0.0.1)" },
    cors: { kind: "texts", value: "ORIGIN", help: "let pages from this origin call the API (repeatable)" },
    allowHost: { kind: "texts", value: "NAME", help: "answer to this host name too (repeatable)" },
    maxBody: { kind: "size", value: "SIZE", help: "size of a request body (default: 32MB)" },
    ...RUN_FLAGS,
  },
  run: ([schema], flags) =>
    withProject(schema!, flags, async (runtime) => {
      const listener = await listen(() => runtime, flags);
      console.log(`SDLite is serving ${listener.url}`);
      await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
      await listener.close();
    }),
});
