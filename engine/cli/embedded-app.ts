import { APP_PREFIX, appAsset } from "../base/app-archive.ts";
import { APP_STATIC } from "../server/static/app-files.ts";
import type { Command } from "./command.ts";

/** What `build` put into the executable, besides the schema. */
export interface App {
  readonly name: string;
  readonly hooks?: string | undefined;
  readonly load?: string | undefined;
  readonly hasStatic?: boolean | undefined;
}

const WITHOUT_SCHEMA = ["init", "build", "introspect", "token", "help", "--help", "-h", "--version", "-v"];

export function embeddedApp(): App | undefined {
  const bytes = appAsset("app.json")?.read();
  return bytes && (JSON.parse(new TextDecoder().decode(bytes)) as App);
}

/** An app's command line leaves out SCHEMA, and with only options it serves. */
export function appArguments(argv: readonly string[]): string[] {
  const [first = "", ...rest] = argv;
  if (WITHOUT_SCHEMA.includes(first)) return [...argv];
  const schema = `${APP_PREFIX}schema.graphql`;
  if (first === "account") return [...argv, schema];
  return first.startsWith("-") ? ["serve", schema, ...argv] : [first, schema, ...rest];
}

/** A command as an app's help shows it. */
export function withoutSchema(command: Command): Command {
  return {
    ...command,
    takes: command.takes.replace(/ \[SCHEMA\]|SCHEMA ?/, ""),
    example: command.example.replace(" schema.graphql", ""),
  };
}

/** The app's files as environment variables, so that the real ones and the options still come first. */
export function appDefaults({ name, hooks, load, hasStatic }: App): Record<string, string> {
  return {
    ENGINE_DB: `${name}.sqlite`,
    ...(hooks && { ENGINE_HOOKS: APP_PREFIX + hooks }),
    ...(load && { ENGINE_LOAD: APP_PREFIX + load }),
    ...(hasStatic && { ENGINE_STATIC: APP_STATIC }),
  };
}
