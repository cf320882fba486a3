import { buffer } from "node:stream/consumers";
import { decodeText } from "../../../schema/decode-text.ts";
import type { Entries } from "../../base/is-object.ts";
import { explain } from "../../features/explain.ts";
import { executeLogged } from "../../execute/operation-log.ts";
import { textOf } from "../../base/result.ts";
import { command } from "../command.ts";
import { RUN_FLAGS } from "../flags.ts";
import { objectIn } from "../object-flag.ts";
import { withProject } from "../open-project.ts";
import { parseExactJson } from "../../../schema/scalars/long-number.ts";

export const query = command({
  summary: "run one operation, from standard input if none is given, and print its result",
  takes: "SCHEMA [OPERATION]",
  example: `query schema.graphql '{ readUser(limit: 3) { id } }'`,
  flags: {
    variables: { kind: "text", value: "JSON", help: "the operation's variables" },
    operationName: { kind: "text", value: "NAME", help: "which operation to run, of several" },
    auth: {
      kind: "text",
      value: "JSON",
      help: "run as a caller with these claims, or null (default: full access)",
    },
    explain: { kind: "switch", help: "print the SQL and its query plan, and run nothing" },
    ...RUN_FLAGS,
  },
  async run([schema, operation], flags) {
    if (operation === undefined && process.stdin.isTTY)
      console.error("Type the operation, then press Ctrl-D.");
    const request = {
      variables: objectOrNullIn("--variables", flags.variables),
      auth: objectOrNullIn("--auth", flags.auth),
      operationName: flags.operationName,
      query: operation ?? decodeText(await buffer(process.stdin)),
    };
    return withProject(schema!, flags, async (runtime) => {
      const { body, errors } = await (flags.explain ? explain : executeLogged)(runtime, request);
      console.log(
        process.stdout.isTTY && (errors ?? !flags.explain)
          ? JSON.stringify(JSON.parse(textOf(body)), null, 2)
          : textOf(body),
      );
      return errors ? 1 : 0;
    });
  },
});

function objectOrNullIn(flag: string, text: string | undefined): Entries | null | undefined {
  if (text === undefined) return undefined;
  return text.trim() === "null" ? null : objectIn(flag, text, '{"name": "value"}', parseExactJson);
}
