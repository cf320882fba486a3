import pg from "pg";
import { PostgresConnection } from "./connection.ts";
import { Disconnected, isServerFull, type Naming } from "./errors.ts";
import { Pool, type Use } from "./pool.ts";
import { sessionSettings } from "./settings.ts";
import { dependsOnTls, tlsFix, type Tls } from "./tls.ts";
import type { Target } from "./url.ts";

const POOL_SIZE = 16;
/** One for reads and one for writes. */
const MIN_POOL_SIZE = 2;
const CONNECT_TIMEOUT_MS = 5000;
/** How long the same failure is not logged again. */
const QUIET_MS = 60_000;

export interface ServerOptions {
  readonly naming: Naming;
  readonly poolSize?: number | undefined;
  /** Where the tables are, if not in the first schema of the `search_path`. */
  readonly schema?: string | undefined;
  /** Is told why a connection failed. */
  readonly log?: (line: string) => void;
}

/** One PostgreSQL server: a pool of connections, and single ones on request. */
export class Server {
  /** Such as `db.example:5432/app`, with no password. */
  readonly address: string;
  readonly #target: Target;
  readonly #options: ServerOptions;
  readonly #pool: Pool;
  readonly #logged = new Map<string, number>();

  constructor(target: Target, options: ServerOptions) {
    this.address = target.address;
    this.#target = target;
    this.#options = options;
    const size = options.poolSize ?? (target.poolSize || POOL_SIZE);
    this.#pool = new Pool(Math.max(size, MIN_POOL_SIZE), () => this.connect());
  }

  /** A connection that the caller keeps, and ends. */
  async connect(): Promise<PostgresConnection> {
    const [first, second] = this.#target.tls;
    try {
      return await this.#open(first!).catch((error: Error) => {
        if (second === undefined || !dependsOnTls(error)) throw error;
        return this.#open(second);
      });
    } catch (error) {
      // The cause names hosts and users, so it is for whoever runs the engine, and not for its callers.
      const failure = Object.assign(new Disconnected(), { cause: (error as Error).cause ?? error });
      this.#log(`A connection to PostgreSQL at ${this.address} failed: ${whyUnreachable(failure)}`);
      throw failure;
    }
  }

  /** Lends a connection of the pool. */
  borrow<T>(work: (connection: PostgresConnection) => Promise<T>, use: Use = "read"): Promise<T> {
    return this.#pool.borrow(use, work);
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  async #open(tls: Tls): Promise<PostgresConnection> {
    const { connectionString, connectTimeout = CONNECT_TIMEOUT_MS, settings, pooled } = this.#target;
    const client = new pg.Client({
      connectionString,
      // `pg` changes the object that it is given.
      ssl: tls && { ...tls },
      connectionTimeoutMillis: connectTimeout,
      fallback_application_name: "sdlite",
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    const connection = new PostgresConnection(client, this.#options.naming);
    client.on("error", ({ message }) =>
      this.#log(`A connection to PostgreSQL at ${this.address} was lost: ${message}.`),
    );
    try {
      await client.connect();
      const { schema } = this.#options;
      const path = schema === undefined ? undefined : { search_path: `"${schema.replaceAll('"', '""')}"` };
      await connection.setUp(sessionSettings({ ...settings, ...path }), pooled);
      return connection;
    } catch (error) {
      client.connection.stream.destroy();
      throw error;
    }
  }

  #log(line: string): void {
    if (Date.now() - (this.#logged.get(line) ?? 0) < QUIET_MS) return;
    this.#logged.set(line, Date.now());
    this.#options.log?.(line);
  }
}

/** The cause of a failure to connect, and its fix, in one line. */
export function whyUnreachable(error: Error): string {
  const cause = (error.cause ?? error) as NodeJS.ErrnoException;
  const fix = isServerFull(error)
    ? "Lower --pool-size, or raise the server's limit."
    : (tlsFix(cause) ?? "Check --db, and that the server is running.");
  return `${cause.message || cause.code}. ${fix}`;
}
