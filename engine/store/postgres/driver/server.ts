import pg from "pg";
import { badInput } from "../../../base/engine-error.ts";
import { BYTES_MADE } from "../dialect/checkpoint.ts";
import { PostgresConnection } from "./connection.ts";
import { Disconnected, type Naming } from "./errors.ts";

const READERS = 10;
const CONNECT_TIMEOUT_MS = 5000;
const IDLE_READER_MS = 60_000;
/** Stands in for the host of `postgres://user@/app?host=/socket`, which `pg` takes and `URL` does not. */
const NO_HOST = "no-host.invalid";

/** What the dialect's statements count on. */
const REQUIRED_SETTINGS = {
  timezone: "UTC",
  datestyle: "ISO,YMD",
  extra_float_digits: 1,
  standard_conforming_strings: "on",
  statement_timeout: 0,
  [BYTES_MADE]: 0,
};

/** The `options` of a URL override these. */
const DEFAULT_SETTINGS = {
  // Planning or compiling one of these statements takes far longer than running it.
  plan_cache_mode: "force_generic_plan",
  jit: "off",
  // The default is a spinning disk's, and has each parent's few rows fetched and sorted, not read off their index.
  random_page_cost: 1.1,
  // A negated set that does not fit in this is searched once for each row.
  work_mem: "32MB",
  lock_timeout: 8000,
  client_min_messages: "error",
  // An engine whose machine has died must not keep the write lock.
  tcp_keepalives_idle: 10,
  tcp_keepalives_interval: 5,
  tcp_keepalives_count: 3,
};

/** One PostgreSQL server: a pool of connections for reading, and single ones on request. */
export class Server {
  /** Such as `db.example:5432/app`, with no password. */
  readonly address: string;
  readonly #config: pg.ClientConfig;
  readonly #naming: Naming;
  readonly #pool: pg.Pool;
  readonly #connections = new WeakMap<pg.Client, PostgresConnection>();

  constructor(url: string, naming: Naming) {
    const parsed = parseUrl(url);
    const own = parsed.searchParams.get("options") ?? process.env.PGOPTIONS ?? "";
    parsed.searchParams.set("options", `${flags(DEFAULT_SETTINGS)} ${own} ${flags(REQUIRED_SETTINGS)}`);

    this.address = parsed.host.replace(NO_HOST, "") + parsed.pathname;
    this.#naming = naming;
    const config = (this.#config = {
      connectionString: parsed.href.replace(`${NO_HOST}/`, "/"),
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      fallback_application_name: "sdlite",
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    // Given to the pool, the timeout would also count the wait for a free connection.
    class Client extends pg.Client {
      constructor() {
        super(config);
      }
    }
    this.#pool = new pg.Pool({
      Client,
      max: READERS,
      idleTimeoutMillis: IDLE_READER_MS,
      allowExitOnIdle: true,
    });
    // The pool drops an idle connection that fails, and the next request makes another.
    this.#pool.on("error", () => undefined);
  }

  /** A connection that the caller keeps, and ends. */
  async connect(): Promise<PostgresConnection> {
    const client = new pg.Client(this.#config);
    const connection = new PostgresConnection(client, this.#naming);
    await client.connect().catch((error: Error) => {
      throw unreachable(error);
    });
    return connection;
  }

  /** Lends a connection of the pool. */
  async borrow<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    const client = await this.#pool.connect().catch((error: Error) => {
      throw unreachable(error);
    });
    let connection = this.#connections.get(client);
    if (!connection)
      this.#connections.set(client, (connection = new PostgresConnection(client, this.#naming)));
    try {
      return await work(connection);
    } finally {
      client.release(connection.lost);
    }
  }

  close(): Promise<void> {
    return this.#pool.end();
  }
}

function parseUrl(url: string): URL {
  // At the sight of a lone %, `pg` encodes the whole URL again, and so spoils the options.
  const whole = url.replace(/^([^/]*\/\/[^/]*@)\//, `$1${NO_HOST}/`).replace(/%(?![\da-f]{2})/gi, "%25");
  if (/^postgres(ql)?:\/\//.test(whole) && URL.canParse(whole)) return new URL(whole);
  throw badInput(
    "A PostgreSQL URL looks like postgres://user:password@host:5432/database. Percent-encode any / # ? or @ in the password.",
  );
}

function flags(settings: Record<string, string | number>): string {
  return Object.entries(settings)
    .map(([name, value]) => `-c ${name}=${value}`)
    .join(" ");
}

/** The cause names hosts and users, so it is for whoever starts the engine, and not for its callers. */
function unreachable(cause: Error): Disconnected {
  return Object.assign(new Disconnected(), { cause });
}
