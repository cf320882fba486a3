import { MAIL_KINDS } from "../accounts/mail/mail-kinds.ts";

/** The part of the generated `hook-types.ts` that is the same for every schema. */
export const HOOK_DECLARATIONS = `type Awaitable<T> = T | Promise<T>;

/** JSON whose shape the schema does not tell, such as an operation's data. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Json = any;

/** What a hook may give for a field: for a stored type, its key is enough. */
export type Answer<T> = T extends null
  ? null | undefined | void
  : T extends readonly (infer Item)[]
    ? readonly Answer<Item>[]
    : T extends { __typename: StoredName }
      ? string | number | object
      : T extends { __typename: string }
        ? { [Name in keyof T]?: Answer<T[Name]> }
        : T;

export interface Claims {
  readonly sub?: string;
  readonly roles?: string | readonly string[];
  readonly [claim: string]: unknown;
}

export interface Result<Data> {
  data?: Data | null;
  errors?: { message: string; extensions: { code: string; [detail: string]: unknown } }[];
}

export interface PlainContext {
  log(...values: unknown[]): void;
  random(): number;
}

export interface Context extends PlainContext {
  /** Null for an anonymous caller, and undefined for a job or the host program. */
  readonly auth: Claims | null | undefined;
  readonly type?: string;
  execute<Data = Json>(
    operation: string,
    variables?: object,
    options?: { auth?: Claims | null; system?: boolean; operationName?: string },
  ): Promise<Result<Data>>;
  fail(code: string, message?: string, extensions?: object): never;
  /** The delay is in milliseconds, or text such as "15m". Gives the job's id. */
  enqueue(name: string, args?: unknown, options?: { delay?: number | string }): Promise<string>;
  verifyPassword<Name extends StoredName>(
    type: Name,
    unique: Partial<Rows[Name]>,
    password: string,
  ): Promise<Rows[Name] | null>;
  verifyPassword(password: string, hash: string | null): Promise<boolean>;
  signToken(claims: Claims, options?: { expiresIn?: number | string }): Promise<string>;
}

export interface ReadAs {
  readAs(claims: Claims): Promise<void>;
}

type Address = string | { name: string; address: string };

export interface Mail {
  to: Address | readonly Address[];
  subject: string;
  text?: string;
  html?: string;
  from?: Address;
  cc?: Address | readonly Address[];
  bcc?: Address | readonly Address[];
  replyTo?: Address | readonly Address[];
  headers?: Record<string, string>;
  attachments?: readonly { filename: string; content: string | Uint8Array; contentType?: string; encoding?: "base64" }[];
}

/** A mail of @accounts, with the subject and the text that it has by default. */
export interface AccountMail {
  readonly kind: ${Object.keys(MAIL_KINDS)
    .map((kind) => `"${kind}"`)
    .join(" | ")};
  readonly to: string;
  /** The account's key. */
  readonly account: string | number;
  readonly code?: string;
  /** Only with --account-page, and never for logInWithCode. */
  readonly link?: string;
  readonly newEmail?: string;
  readonly subject: string;
  readonly text: string;
}

export interface FetchOptions {
  method?: string;
  headers?: Record<string, string> | [string, string][];
  /** Text, bytes or URLSearchParams. */
  body?: string | ArrayBuffer | Uint8Array | { append(name: string, value: string): void };
  redirect?: "follow" | "manual" | "error";
}

export interface FetchResponse {
  readonly ok: boolean;
  readonly status: number;
  readonly statusText: string;
  readonly url: string;
  readonly redirected: boolean;
  readonly headers: Iterable<[string, string]> & { get(name: string): string | null; has(name: string): boolean };
  text(): Promise<string>;
  json(): Promise<Json>;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/** That of a job, a route or an @action. */
export interface EffectContext extends Context {
  readonly env: Readonly<Record<string, string | undefined>>;
  fetch(url: string | { href: string }, options?: FetchOptions): Promise<FetchResponse>;
  mail(mail: Mail): Promise<void>;
}

export interface JobContext extends EffectContext {
  readonly job: { readonly id: string; readonly attempt: number };
}

export interface RouteRequest {
  readonly method: string;
  readonly url: string;
  readonly path: string;
  readonly params: Readonly<Record<string, string>>;
  readonly query: Readonly<Record<string, string | undefined>>;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: string;
  readonly bytes: ReturnType<Uint8Array["slice"]>;
}

export interface RouteResponse {
  status?: number;
  headers?: Record<string, string | number | undefined>;
  /** Text, bytes, or a value to send as JSON. */
  body?: unknown;
}

export interface Change {
  type: StoredName;
  action: "created" | "updated" | "deleted";
  key: Record<string, unknown>;
}

export interface TypeHooks<Row, Input> {
  beforeCreate?: (input: Input, ctx: Context) => Awaitable<Partial<Input> | void>;
  beforeUpdate?: (input: Partial<Input>, ctx: Context) => Awaitable<Partial<Input> | void>;
  beforeDelete?: (row: Row, ctx: Context) => unknown;
  afterCreate?: (row: Row, ctx: Context) => unknown;
  afterUpdate?: (row: Row, ctx: Context & { readonly previous: Row }) => unknown;
  afterDelete?: (row: Row, ctx: Context) => unknown;
  beforeCommit?: (changes: Change[], ctx: Context) => unknown;
  beforeRead?: (ctx: Context) => Awaitable<object | null | void>;
  afterRead?: (row: Row, ctx: Context) => Awaitable<Row | void>;
  beforeEvent?: (event: Change & { row: Row; auth: Context["auth"] }, ctx: Context) => Awaitable<boolean | void>;
}

type Scheduled = string | { job: string; timeZone?: string };

interface CommonHooks {
  "*"?: TypeHooks<Record<string, unknown>, Record<string, unknown>> & {
    fields?: Record<string, (row: Json, args: Json, ctx: Context) => unknown>;
  };
  authenticate?: (claims: Claims, ctx: Context) => Awaitable<Claims | void>;
  /** Only for a schema with @accounts. With false, the engine sends nothing. */
  accountMail?: (mail: AccountMail, ctx: JobContext) => Awaitable<Partial<Omit<Mail, "to" | "cc" | "bcc">> | false | void>;
  mocks?: Record<string, (ctx: PlainContext) => unknown>;
  jobs?: Record<string, (args: Json, ctx: JobContext) => unknown>;
  schedules?: Record<string, Scheduled | readonly Scheduled[]>;
  routes?: {
    [route: \`\${"GET" | "POST" | "PUT" | "PATCH" | "DELETE"} /\${string}\`]: (
      request: RouteRequest,
      ctx: EffectContext,
    ) => Awaitable<RouteResponse | void>;
  };
}
`;
