import { FETCH_ORIGIN, ORIGIN, RATE, type Form } from "../../base/option-forms.ts";
import { isPostgresUrl } from "../../store/open-store.ts";
import { UsageError } from "../command.ts";
import { RUN_FLAGS, type Flags, type FlagValues } from "../flags.ts";

const MAX_WORKERS = 256;
const PERIOD: Form = { pattern: /^[1-9]\d*[smhd]$/, expected: "a number with s, m, h or d, such as 6h" };

export const SERVE_FLAGS = {
  port: { kind: "count", value: "N", help: "0 picks a free one (default: 4000)" },
  host: { kind: "text", value: "ADDRESS", help: "the interface to listen on (default: 127.0.0.1)" },
  open: { kind: "switch", help: "serve a schema without access rules beyond this machine" },
  watch: { kind: "switch", help: "reload the schema and the hooks on save" },
  workers: { kind: "count", value: "N", help: "serve from N cores (default: 1)" },
  cors: {
    kind: "texts",
    value: "ORIGIN",
    form: ORIGIN,
    help: "let pages from this origin call the API (repeatable)",
  },
  allowHost: { kind: "texts", value: "NAME", help: "answer to this host name too (repeatable)" },
  noStudio: { kind: "switch", help: "serve no studio" },
  static: { kind: "text", value: "DIR", help: "serve this front end at /; the studio stays at /_studio/" },
  operations: { kind: "text", value: "FILE", help: "serve only the operations that this file lists" },
  tlsCert: { kind: "text", value: "FILE", help: "serve HTTPS with this certificate chain, in PEM" },
  tlsKey: { kind: "text", value: "FILE", help: "the certificate's key, in PEM" },
  backupTo: { kind: "text", value: "DIR", help: "back the database up to this folder while serving" },
  backupEvery: {
    kind: "text",
    value: "PERIOD",
    form: PERIOD,
    help: "time between backups, such as 30m or 6h (default: 1d)",
  },
  backupKeep: { kind: "count", value: "N", help: "backups to keep (default: 7)" },
  noJobs: { kind: "switch", help: "store jobs, and leave running them to another engine" },
  maxBody: { kind: "size", value: "SIZE", help: "size of a request body (default: 32MB)" },
  maxValues: { kind: "count", value: "N", help: "values in a request's JSON (default: 2000000)" },
  maxSubscriptions: { kind: "count", value: "N", help: "open subscriptions of one caller (default: 20000)" },
  subscriptionMemory: {
    kind: "size",
    value: "SIZE",
    help: "what one caller's subscriptions hold (default: 64MB)",
  },
  rateLimit: {
    kind: "text",
    value: "RATE",
    form: RATE,
    help: "requests of one caller: 50 a second, or 600/m (default: no limit)",
  },
  trustProxy: { kind: "switch", help: "take a caller's address from X-Forwarded-For" },
  jwks: { kind: "text", value: "URL", help: "the keys that verify tokens; needs --jwt-audience" },
  loginOrigin: {
    kind: "texts",
    value: "ORIGIN",
    form: FETCH_ORIGIN,
    help: "let pages of this origin log in by a provider or a passkey (repeatable)",
  },
  loginProvider: {
    kind: "texts",
    value: "SETTINGS",
    help: 'such as "github client-id=ID client-secret=SECRET" (repeatable)',
  },
  passkeyDomain: { kind: "text", value: "DOMAIN", help: "share passkeys among this domain's hosts" },
  accountPage: { kind: "text", value: "URL", help: "the page that the links in accounts' mails lead to" },
  ...RUN_FLAGS,
} as const satisfies Flags;

export type ServeFlags = FlagValues<typeof SERVE_FLAGS>;

export function isInMemory({ db, sandbox }: ServeFlags): boolean {
  return db === ":memory:" || sandbox === true;
}

export function checkServeFlags(flags: ServeFlags): void {
  const { port = 0, workers = 1 } = flags;
  if (port > 65535) throw new UsageError(`--port takes a number from 0 to 65535, not ${port}.`);
  if (workers < 1 || workers > MAX_WORKERS)
    throw new UsageError(`--workers takes a number from 1 to ${MAX_WORKERS}, not ${workers}.`);
  if (workers > 1 && isInMemory(flags))
    throw new UsageError("Workers cannot share a database in memory. Use --db FILE, without --sandbox.");
  checkBackupFlags(flags);
}

function checkBackupFlags(flags: ServeFlags): void {
  const { backupTo, backupEvery, backupKeep } = flags;
  if (backupKeep === 0) throw new UsageError("--backup-keep must be at least 1.");
  if (backupTo === undefined && (backupEvery ?? backupKeep) !== undefined)
    throw new UsageError("--backup-every and --backup-keep need --backup-to DIR.");
  if (backupTo !== undefined && (isInMemory(flags) || isPostgresUrl(flags.db)))
    throw new UsageError(
      "--backup-to copies an SQLite file. A database in memory has none; for PostgreSQL, use pg_dump.",
    );
}

/** Where no secret is given, one is made that holds across reloads, and that workers inherit. */
export function withFileSecret(flags: ServeFlags): ServeFlags {
  if (flags.fileSecret || flags.jwtSecret || (!flags.watch && (flags.workers ?? 1) === 1)) return flags;
  return { ...flags, fileSecret: (process.env.ENGINE_FILE_SECRET = crypto.randomUUID()) };
}
