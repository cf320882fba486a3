import { APP_PREFIX, embeddedAsset } from "../base/embedded-asset.ts";

/** What `npm run build -- --app` put into the executable, besides the schema. */
export interface App {
  readonly name: string;
  readonly hooks?: string | undefined;
  readonly load?: string | undefined;
}

const WITHOUT_SCHEMA = ["introspect", "token", "help", "--help", "-h", "--version", "-v"];

export function embeddedApp(): App | undefined {
  const bytes = embeddedAsset("app.json");
  return bytes && (JSON.parse(new TextDecoder().decode(bytes)) as App);
}

/** An app's command line leaves out SCHEMA, and with only options it serves. */
export function appArguments(argv: readonly string[]): string[] {
  const [first = "", ...rest] = argv;
  if (WITHOUT_SCHEMA.includes(first)) return [...argv];
  const schema = `${APP_PREFIX}schema.graphql`;
  return first.startsWith("-") ? ["serve", schema, ...argv] : [first, schema, ...rest];
}

/** The app's files as environment variables, so that the real ones and the options still come first. */
export function appDefaults({ name, hooks, load }: App): Record<string, string> {
  return {
    ENGINE_DB: `${name}.sqlite`,
    ...(hooks && { ENGINE_HOOKS: APP_PREFIX + hooks }),
    ...(load && { ENGINE_LOAD: APP_PREFIX + load }),
  };
}
