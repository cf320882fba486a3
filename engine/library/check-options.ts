import { didYouMean } from "../../schema/did-you-mean.ts";
import { millisecondsOf } from "../base/clock.ts";
import { isDatabaseKey } from "../base/database-key.ts";
import { badInput } from "../base/engine-error.ts";
import { isObject } from "../base/is-object.ts";
import type { ListenOptions } from "../base/listen-options.ts";
import {
  DATABASE,
  FETCH_ORIGIN,
  ORIGIN,
  PREFIX,
  RATE,
  SENDER,
  SMTP,
  VARIABLE_NAME,
  type Form,
} from "../base/option-forms.ts";
import type { FailOptions } from "./controls/controls.ts";
import type { OpenOptions, SeedOptions } from "./engine.ts";
import type { ExecuteOptions } from "./operations.ts";
import { CHOICES } from "../../schema/dialects/chosen.ts";

interface Kind {
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
}

type Kinds<Options> = Readonly<Record<keyof Options, Kind>>;

const isText = (value: unknown): value is string => typeof value === "string";
const kind = (expected: string, accepts: Kind["accepts"]): Kind => ({ expected, accepts });
const whole = (expected: string): Kind =>
  kind(expected, (value) => Number.isSafeInteger(value) && (value as number) >= 0);

const formed = ({ expected, pattern }: Form): Kind =>
  kind(expected, (value) => isText(value) && pattern.test(value));
const oneOrMore = ({ expected, accepts }: Kind): Kind =>
  kind(`${expected} or a list of them`, (value) => [value].flat().every(accepts));

const TEXT = kind("a string", isText);
const TEXTS = oneOrMore(TEXT);
const SWITCH = kind("true or false", (value) => typeof value === "boolean");
const COUNT = whole("a whole number");
const BYTES = whole("a whole number of bytes");
const MILLISECONDS = kind(
  "a whole number of milliseconds above 0",
  (value) => COUNT.accepts(value) && value !== 0,
);

const OPEN: Kinds<OpenOptions> = {
  schema: kind("the schema's text", isText),
  db: kind(
    'a file\'s path, ":memory:", a postgres:// URL, or the Uint8Array that snapshot() gave',
    (value) =>
      isText(value)
        ? DATABASE.pattern.test(value)
        : Object.prototype.toString.call(value) === "[object Uint8Array]",
  ),
  key: kind("a passphrase that is not empty, or a Uint8Array of 32 bytes", isDatabaseKey),
  load: kind(
    "an object of type names and their rows, or a data file's path",
    (value) => isText(value) || isObject(value),
  ),
  hooks: kind(
    "the text of a hooks file, or an object of functions",
    (value) => isText(value) || isObject(value),
  ),
  hooksName: TEXT,
  functions: kind(
    "an object of functions, by their names in SQL",
    (value) => isObject(value) && Object.values(value).every((each) => typeof each === "function"),
  ),
  now: kind(
    'a Date, milliseconds since 1970, text such as "2030-01-31T12:00:00Z", or a function that gives one',
    (value) => typeof value === "function" || millisecondsOf(value) !== undefined,
  ),
  randomSeed: COUNT,
  durability: kind('"full" or "relaxed"', (value) => value === "full" || value === "relaxed"),
  sandbox: SWITCH,
  readOnly: SWITCH,
  replica: TEXTS,
  poolSize: COUNT,
  listenUrl: TEXT,
  prefix: formed(PREFIX),
  federation: SWITCH,
  dialect: kind(CHOICES.map((name) => `"${name}"`).join(" or "), (value) =>
    CHOICES.some((name) => name === value),
  ),
  log: SWITCH,
  cors: oneOrMore(formed(ORIGIN)),
  allowHost: TEXTS,
  rateLimit: kind(RATE.expected, (value) => !Array.isArray(value) && RATE.pattern.test(String(value))),
  trustProxy: SWITCH,
  adminRole: TEXT,
  implicitAllow: SWITCH,
  jwtSecret: TEXT,
  fileSecret: TEXT,
  jwks: TEXT,
  jwtAudience: TEXTS,
  jwtIssuer: TEXT,
  jwtRolesClaim: TEXT,
  loginOrigin: oneOrMore(formed(FETCH_ORIGIN)),
  loginProvider: oneOrMore(
    kind("an object such as { name, clientId, clientSecret }", (value) => isText(value) || isObject(value)),
  ),
  passkeyDomain: TEXT,
  accountPage: TEXT,
  maxBody: BYTES,
  maxDocument: BYTES,
  maxTokens: COUNT,
  maxValues: COUNT,
  maxSubscriptions: COUNT,
  subscriptionMemory: BYTES,
  maxFilterDepth: COUNT,
  maxDepth: COUNT,
  maxFields: COUNT,
  timeout: MILLISECONDS,
  maxResponse: BYTES,
  cache: BYTES,
  hookTimeout: MILLISECONDS,
  hookMemory: BYTES,
  effectTimeout: MILLISECONDS,
  allowFetch: oneOrMore(formed(FETCH_ORIGIN)),
  fetchTimeout: MILLISECONDS,
  maxFetch: BYTES,
  hookEnv: oneOrMore(formed(VARIABLE_NAME)),
  smtp: formed(SMTP),
  mailFrom: formed(SENDER),
  noJobs: SWITCH,
};

const LISTEN: Kinds<ListenOptions> = {
  port: kind("a number from 0 to 65535", (value) => COUNT.accepts(value) && (value as number) <= 65535),
  host: kind("an address or a host's name", (value) => isText(value) && value !== ""),
  open: SWITCH,
  noStudio: SWITCH,
  static: TEXT,
  operations: TEXT,
  tlsCert: TEXT,
  tlsKey: TEXT,
};

const SEED: Kinds<SeedOptions> = { count: COUNT, randomSeed: COUNT };

const FAIL: Kinds<FailOptions> = { message: TEXT, code: TEXT, times: COUNT };

const EXECUTE: Kinds<ExecuteOptions> = {
  auth: kind("the caller's claims as an object, or null", (value) => value === null || isObject(value)),
  operationName: kind("a string", (value) => value === null || isText(value)),
};

/** The options of `serve` that are about its socket and its process. */
const SERVE_ONLY = [...Object.keys(LISTEN), "watch", "workers"];

export function checkOpenOptions(options: OpenOptions): void {
  if (!isObject(options) || options.schema === undefined)
    throw badInput('openEngine needs a schema: openEngine({ schema: "type Note { id: ID! }" }).');
  const serving = SERVE_ONLY.find((name) => options[name] !== undefined);
  if (serving) {
    throw badInput(
      `"${serving}" is an option of the serve command. The library opens no socket until engine.listen() is called, which takes the options of one.`,
    );
  }
  check(options, OPEN);
  if (/^[^\n{}#]+\.(graphqls?|gql|prisma)$/i.test(options.schema))
    throw badInput(`"schema" takes the schema's text, not a path. Read ${options.schema} first.`);
}

export function checkListenOptions(options: ListenOptions): void {
  check(options, LISTEN);
}

export function checkFailOptions(options: FailOptions): void {
  check(options, FAIL);
}

export function checkSeedOptions(options: SeedOptions): void {
  check(options, SEED);
}

/** A misspelt `auth` would run with full access, so it is refused like any other. */
export function checkExecuteOptions(options: ExecuteOptions): void {
  check(options, EXECUTE);
}

/** The message never shows a value, which may be a secret. */
function check(options: unknown, kinds: Readonly<Record<string, Kind>>): void {
  if (!isObject(options)) throw badInput("The options must be an object.");
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(kinds, name))
      throw badInput(`There is no option "${name}".${didYouMean(name, Object.keys(kinds))}`);
    if (!kinds[name]!.accepts(value)) throw badInput(`"${name}" takes ${kinds[name]!.expected}.`);
  }
}
