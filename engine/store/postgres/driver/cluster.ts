import { sql } from "../../../sql/sql.ts";
import type { PostgresConnection } from "./connection.ts";
import { Contended, Disconnected, Retryable } from "./errors.ts";
import { Server, type ServerOptions } from "./server.ts";
import { targetsOf } from "./url.ts";

/** How long a standby that failed is left alone. */
const REST_MS = 2000;

const IS_STANDBY = sql`select pg_is_in_recovery()`;
const REPLAYED = sql`select (pg_last_wal_replay_lsn() - '0/0')::text where pg_is_in_recovery()`;

/** How far the log has come on the server that runs it, as a value for `Cluster.saw`. */
export const LOG_POSITION = sql`(case when pg_is_in_recovery() then pg_last_wal_replay_lsn() else pg_current_wal_insert_lsn() end - '0/0')::text`;

export interface ClusterOptions extends ServerOptions {
  readonly replicas?: readonly string[];
  /** Whether a standby will do as the primary. */
  readonly readOnly?: boolean;
  /** A way to the primary past its pooler. */
  readonly listenUrl?: string | undefined;
}

interface Member {
  readonly server: Server;
  /** How far it is known to have replayed the log, or -1. */
  replayed: bigint;
  asking: Promise<void> | undefined;
  restsUntil: number;
}

/**
 * The servers that hold one database. It finds the primary among them, again after a failover, and sends a
 * read to a standby only if that has every commit which this engine has made or heard of.
 */
export class Cluster {
  readonly #members: readonly Member[];
  readonly readOnly: boolean;
  readonly hasReplicas: boolean;
  readonly #direct: Cluster | undefined;
  #primary: Member;
  /** Set from the loss of a connection until the primary has been found again. */
  #inDoubt = false;
  #searching: Promise<void> | undefined;
  #seen = 0n;
  #turn = 0;

  constructor(url: string, options: ClusterOptions) {
    const { replicas = [], readOnly = false, listenUrl, ...common } = options;
    const targets = [url, ...replicas].flatMap(targetsOf);
    this.hasReplicas = replicas.length > 0;
    this.#direct = listenUrl === undefined ? undefined : new Cluster(listenUrl, { ...common, readOnly });
    this.#members = targets.map((target) => ({
      server: new Server(target, common),
      replayed: -1n,
      asking: undefined,
      restsUntil: 0,
    }));
    this.#primary = this.#members[0]!;
    this.readOnly = readOnly;
  }

  get address(): string {
    return this.#primary.server.address;
  }

  /** A connection to the primary, which the caller keeps. The one that was last the primary is tried first. */
  async connect(): Promise<PostgresConnection> {
    let failure: unknown;
    for (const member of new Set([this.#primary, ...this.#members])) {
      let connection: PostgresConnection | undefined;
      try {
        connection = await member.server.connect();
        connection.defer(IS_STANDBY);
        if ((await connection.flush()) && !this.readOnly) {
          const cause = new Error(
            "it is a standby, which takes no writes; give the primary, or use --read-only",
          );
          throw Object.assign(new Disconnected(), { cause });
        }
        if (member !== this.#primary) this.#follow(member);
        return connection;
      } catch (error) {
        failure ??= error;
        void connection?.end();
      }
    }
    throw failure;
  }

  /** A connection on which to wait for notifications, where there is a URL for that. */
  connectToListen(): Promise<PostgresConnection> | undefined {
    return this.#direct?.connect();
  }

  /** Notes a position in the primary's log that later reads must show. */
  saw(position: unknown): void {
    if (this.hasReplicas && BigInt(position as string) > this.#seen) this.#seen = BigInt(position as string);
  }

  /** Runs a read on a standby that is far enough, or else on the primary. It may be run twice. */
  read<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    return this.hasReplicas ? this.#readAnywhere(work) : this.onPrimary(work);
  }

  /** Runs work on the primary, and once more if the connection turns out to be dead. */
  async onPrimary<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    try {
      return await this.#primary.server.borrow(work);
    } catch (error) {
      // A read can deadlock with a migration.
      if (error instanceof Contended) return this.#primary.server.borrow(work);
      if (!(error instanceof Disconnected)) throw error;
      await this.#search();
      return this.#primary.server.borrow(work);
    }
  }

  /** Runs work once, on the primary. */
  async write<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    if (this.#inDoubt) await this.#search();
    let used: PostgresConnection | undefined;
    try {
      return await this.#primary.server.borrow((connection) => work((used = connection)), "write");
    } finally {
      this.#inDoubt ||= used?.lost ?? true;
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#members.map(({ server }) => server.close()), this.#direct?.close()]);
  }

  async #search(): Promise<void> {
    if (this.#members.length > 1)
      await (this.#searching ??= this.connect()
        .then((connection) => connection.end())
        .finally(() => (this.#searching = undefined)));
    this.#inDoubt = false;
  }

  /** The new primary's log goes on from where its replay ended, which may be before what was seen. */
  #follow(primary: Member): void {
    this.#primary = primary;
    this.#seen = 0n;
    for (const member of this.#members) member.replayed = -1n;
  }

  async #readAnywhere<T>(work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    const now = Date.now();
    const standbys = this.#members.filter((member) => member !== this.#primary && member.restsUntil <= now);
    const standby = standbys[this.#turn++ % standbys.length];
    const needed = this.#seen;
    try {
      if (standby && standby.replayed < needed) await (standby.asking ??= this.#ask(standby));
      if (standby && standby.replayed >= needed) return await standby.server.borrow(work);
    } catch (error) {
      if (!(error instanceof Retryable)) throw error;
      // A standby also cancels a read that is in the way of its replay, and is none the worse for that.
      if (!(error instanceof Contended))
        Object.assign(standby!, { restsUntil: Date.now() + REST_MS, replayed: -1n });
    }
    return this.onPrimary(work);
  }

  async #ask(standby: Member): Promise<void> {
    try {
      const position = await standby.server.borrow((connection) => {
        connection.defer(REPLAYED);
        return connection.flush(REST_MS);
      });
      if (typeof position !== "string") throw new Disconnected();
      standby.replayed = BigInt(position);
    } finally {
      standby.asking = undefined;
    }
  }
}
