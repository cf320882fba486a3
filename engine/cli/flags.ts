import {
  DATABASE,
  FETCH_ORIGIN,
  PREFIX,
  SENDER,
  SMTP,
  VARIABLE_NAME,
  type Form,
} from "../base/option-forms.ts";
import { CHOICES } from "../../schema/dialects/chosen.ts";

/** How a flag's text is read. A size is bytes, or a number with KB, MB or GB. */
export type FlagKind = "switch" | "text" | "texts" | "count" | "size";

export interface Flag {
  readonly kind: FlagKind;
  readonly help: string;
  /** What stands for its value in the help. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly form?: Form;
}

export type Flags = Readonly<Record<string, Flag>>;

type ValueOf<F extends Flag> = F extends { choices: readonly (infer Choice)[] }
  ? Choice
  : { switch: boolean; text: string; texts: string[]; count: number; size: number }[F["kind"]];

/** Flags are declared and read under their camel-case names, which are the library's options. */
export type FlagValues<F extends Flags> = { readonly [Name in keyof F]?: ValueOf<F[Name]> };

/** Other tools take 0 for no limit. Here it would fail every operation. */
const TIME: Form = { pattern: /^0*[1-9]\d*$/, expected: "a whole number of milliseconds above 0" };

export const STORE_FLAGS = {
  db: {
    kind: "text",
    value: "FILE",
    form: DATABASE,
    help: "a file, :memory: or a postgres:// URL (default: NAME.sqlite beside NAME.graphql)",
  },
  keyFile: { kind: "text", value: "FILE", help: "the key of an encrypted database (or set ENGINE_KEY)" },
  durability: {
    kind: "text",
    choices: ["full", "relaxed"],
    help: "relaxed may lose the last commits on a power cut (default: full)",
  },
} as const satisfies Flags;

export const API_FLAGS = {
  prefix: { kind: "text", value: "P", form: PREFIX, help: "goes before every generated type and root field" },
  readOnly: { kind: "switch", help: "serve no mutations, and never write to the file" },
  dialect: {
    kind: "text",
    value: "TOOL",
    choices: CHOICES,
    help: "follow the tool that the schema was written for in full",
  },
  federation: { kind: "switch", help: "serve an Apollo Federation 2 subgraph" },
} as const satisfies Flags;

export const RUN_FLAGS = {
  ...STORE_FLAGS,
  ...API_FLAGS,
  load: { kind: "text", value: "FILE", help: "a data file, loaded if the database is empty" },
  hooks: { kind: "text", value: "FILE", help: "a JavaScript or TypeScript file of hooks, run in a sandbox" },
  sandbox: { kind: "switch", help: "run the store in WebAssembly, in memory; --db FILE is only read" },
  log: { kind: "switch", help: "write a JSON line for each operation to standard error" },
  replica: { kind: "texts", value: "URL", help: "a PostgreSQL standby for queries (repeatable)" },
  poolSize: { kind: "count", value: "N", help: "connections to each PostgreSQL server (default: 16)" },
  listenUrl: { kind: "text", value: "URL", help: "a way past PostgreSQL's pooler, to listen for commits" },
  adminRole: { kind: "text", value: "ROLE", help: "the role that passes every rule (default: admin)" },
  implicitAllow: { kind: "switch", help: "leave the types without @allow open" },
  jwtSecret: { kind: "text", value: "SECRET", help: "verifies and signs tokens" },
  fileSecret: { kind: "text", value: "SECRET", help: "signs files' addresses (default: --jwt-secret)" },
  jwtAudience: { kind: "texts", value: "AUD", help: "an audience that a token may name (repeatable)" },
  jwtIssuer: { kind: "text", value: "ISS", help: "the issuer that a token must name" },
  jwtRolesClaim: {
    kind: "text",
    value: "PATH",
    help: "the claim that holds a token's roles (default: roles)",
  },
  maxDocument: {
    kind: "size",
    value: "SIZE",
    help: "size of a document, without its variables (default: 4MB)",
  },
  maxTokens: { kind: "count", value: "N", help: "tokens in a document (default: 250000)" },
  maxFilterDepth: { kind: "count", value: "N", help: "relation hops in a filter (default: 100)" },
  maxDepth: {
    kind: "count",
    value: "N",
    help: "relation levels in a selection or a nested write (default: 50)",
  },
  maxFields: { kind: "count", value: "N", help: "fields in an operation (default: 20000)" },
  timeout: { kind: "count", value: "MS", form: TIME, help: "time for an operation (default: 10000)" },
  maxResponse: { kind: "size", value: "SIZE", help: "size of a response (default: 128MB)" },
  cache: {
    kind: "size",
    value: "SIZE",
    help: "memory for repeated queries' results; 0 for none (default: 32MB)",
  },
  hookTimeout: { kind: "count", value: "MS", form: TIME, help: "time for a hook (default: 1000)" },
  hookMemory: { kind: "size", value: "SIZE", help: "memory for hooks (default: 64MB)" },
  effectTimeout: {
    kind: "count",
    value: "MS",
    form: TIME,
    help: "time for a job, a route or an action (default: 300000)",
  },
  allowFetch: {
    kind: "texts",
    value: "ORIGIN",
    form: FETCH_ORIGIN,
    help: "let ctx.fetch call this origin (repeatable)",
  },
  fetchTimeout: {
    kind: "count",
    value: "MS",
    form: TIME,
    help: "time for a ctx.fetch, or for a mail server to answer (default: 10000)",
  },
  maxFetch: { kind: "size", value: "SIZE", help: "size of a response to ctx.fetch (default: 8MB)" },
  hookEnv: {
    kind: "texts",
    value: "NAME",
    form: VARIABLE_NAME,
    help: "put this environment variable in ctx.env (repeatable)",
  },
  smtp: {
    kind: "text",
    value: "URL",
    form: SMTP,
    help: "the mail server (default: mail is written to the log)",
  },
  mailFrom: { kind: "text", value: "ADDRESS", form: SENDER, help: "the sender of a mail that names none" },
} as const satisfies Flags;
