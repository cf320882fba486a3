import type { ClockOptions } from "./clock.ts";
import type { DatabaseKey } from "./database-key.ts";
import type { Limits } from "./limits.ts";
import type { LoginProviders } from "./login-providers.ts";
import type { SqlFunctions } from "./sql-functions.ts";
import type { Choice } from "../../schema/dialects/chosen.ts";

/** The commands' options, under their camel-case names. Sizes are in bytes, and times in milliseconds. */
export interface EngineOptions extends AccessOptions, ClockOptions, Partial<Limits> {
  /** A file, `:memory:` (the default), a `postgres://` URL, or the bytes of a snapshot. */
  readonly db?: string | Uint8Array | undefined;
  /** Opens or creates an encrypted file: a passphrase, or 32 random bytes. */
  readonly key?: DatabaseKey | undefined;
  /** `relaxed` may lose the last commits on a power cut, never on a crash. */
  readonly durability?: "full" | "relaxed" | undefined;
  /** Serves no mutations, and never writes to the file. */
  readonly readOnly?: boolean | undefined;
  /** The memory for the results of repeated queries: 32 MB by default, and 0 for none. */
  readonly cache?: number | undefined;
  /** Goes before every generated type and root field. */
  readonly prefix?: string | undefined;
  /** The tool that the schema was written for, where the engine is to follow it in all that it can. */
  readonly dialect?: Choice | undefined;
  /** The origins whose pages may call the endpoint. */
  readonly cors?: string | readonly string[] | undefined;
  /** The names by which the server may be reached, besides its own. */
  readonly allowHost?: string | readonly string[] | undefined;
  /** How many requests the endpoint takes from one caller: so many a second, or such as `"600/m"`. */
  readonly rateLimit?: number | string | undefined;
  /** Takes a caller's address from the end of `X-Forwarded-For`. */
  readonly trustProxy?: boolean | undefined;
  /** The text of a hooks file, which is sandboxed, or the same object made of the host's own functions. */
  readonly hooks?: string | object | undefined;
  /** The hooks file's path: its imports are found from there, and the log names it. */
  readonly hooksName?: string | undefined;
  /** The origins that `ctx.fetch` may call. */
  readonly allowFetch?: string | readonly string[] | undefined;
  /** The names of the environment variables in `ctx.env`. */
  readonly hookEnv?: string | readonly string[] | undefined;
  /** An `smtp://` or `smtps://` URL. Without it, mail is written to the log. */
  readonly smtp?: string | undefined;
  /** The sender of a mail that names none. */
  readonly mailFrom?: string | undefined;
  /** Stores jobs, but leaves them to another engine or to `runJobs()`. */
  readonly noJobs?: boolean | undefined;
  /** For SQLite: the functions that another program's triggers, views and indexes call. */
  readonly functions?: SqlFunctions | undefined;
  /** Runs the store in WebAssembly, in memory. A file given as `db` is only read. */
  readonly sandbox?: boolean | undefined;
  /** PostgreSQL standbys, to which queries are sent. */
  readonly replica?: string | readonly string[] | undefined;
  /** How many connections to keep to each PostgreSQL server, besides the one for changes: 16 by default. */
  readonly poolSize?: number | undefined;
  /** A URL past the pooler that `db` names, on which to listen for other engines' commits. */
  readonly listenUrl?: string | undefined;
  /** Serves an Apollo Federation 2 subgraph, with every stored type as an entity. */
  readonly federation?: boolean | undefined;
  /** Writes a JSON line for each operation. */
  readonly log?: boolean | undefined;
  readonly jwtSecret?: string | undefined;
  /** Signs each `signedUrl`, in place of `jwtSecret`. */
  readonly fileSecret?: string | undefined;
  /** The URL of the keys that verify tokens. */
  readonly jwks?: string | undefined;
  readonly jwtAudience?: string | readonly string[] | undefined;
  readonly jwtIssuer?: string | undefined;
  /** The path of the claim that holds a token's roles, where that is not `roles`. */
  readonly jwtRolesClaim?: string | undefined;
  /** The origins of the pages on which accounts log in by a provider or a passkey. */
  readonly loginOrigin?: string | readonly string[] | undefined;
  /** The services that accounts may log in with. */
  readonly loginProvider?: LoginProviders | undefined;
  /** A domain whose subdomains share their passkeys. By default, each host has its own. */
  readonly passkeyDomain?: string | undefined;
  /** The page that the links in accounts' mails lead to. Without it, a mail holds its code alone. */
  readonly accountPage?: string | undefined;
}

export interface AccessOptions {
  readonly adminRole?: string | undefined;
  readonly implicitAllow?: boolean | undefined;
}
