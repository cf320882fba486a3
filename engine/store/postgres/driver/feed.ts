import { hash } from "node:crypto";
import { given, giving, NO_BINDINGS } from "../../../plan/bindings.ts";
import { EngineError } from "../../../base/engine-error.ts";
import type { Feed, FeedMember, Interest, Notice } from "../../feed.ts";
import type { ModelRecord } from "../../migrate/record.ts";
import type { Transaction } from "../../session.ts";
import { fittedName, nameOf } from "../dialect/names.ts";
import { late, literal, sql, type Sql } from "../../../sql/sql.ts";
import { LOG_POSITION, type Cluster } from "./cluster.ts";
import type { RecordedNotice } from "./commit-log.ts";
import type { PostgresConnection } from "./connection.ts";
import { SharedInterests } from "./interests.ts";
import type { FeedSteps, FeedTransaction } from "./transaction.ts";
import { commitLockKey } from "./write-lock.ts";

const PAGE = 200;
/** NOTIFY only shortens this wait. It is lost with a connection, and a standby has none. */
const POLL_MS = 1000;
/** The same where nothing can be listened for, while the engine has subscribers. */
const QUICK_POLL_MS = 100;
const RECONNECT_MS = 200;
const UPKEEP_MS = 20_000;

const STAMP = sql`extract(epoch from at)::text`;
const LATEST = sql`select json_build_array(position, ${STAMP}, ${LOG_POSITION})::text from _sdlite_changes order by position desc limit 1`;
const POSITION = sql`${late(given(0))}::bigint`;
const SINCE = sql`
  select json_build_array(${LOG_POSITION}, json_agg(json_build_array(position, ${STAMP}, notices) order by position))::text
  from (
    select position, at, case when position > ${POSITION} then notices end as notices
    from _sdlite_changes where position >= ${POSITION} order by position limit ${literal(PAGE)}
  ) as changes`;
const BURY = sql`delete from _sdlite_engines where seen < now() - interval '2 minutes'`;
// The newest of the old changes stays, since an engine finds its place by the last one that it delivered.
const PRUNE = sql`delete from _sdlite_changes where position < (select max(position) from _sdlite_changes where at < now() - interval '10 minutes')`;
/** A change's position is that of the server's log, which a transaction can read however old its snapshot is. */
const NEXT_POSITION = sql`(pg_current_wal_insert_lsn() - '0/0')::bigint`;
/** A database that was copied from another server may have positions that this one's log has yet to reach. */
const RENUMBER = sql`
  with foreign_changes as (delete from _sdlite_changes where position > ${NEXT_POSITION} returning 1)
  insert into _sdlite_changes (position, notices) select ${NEXT_POSITION}, '[]' from foreign_changes limit 1`;

type Change = [position: number, stamp: string, notices: string];

/** Carries commits between engines, through a table that each commit adds a row to. */
export class PostgresFeed implements Feed, FeedSteps {
  readonly isShared = true;
  readonly opening: Sql;
  /** A digest of this engine's model, which tells its notices from those of an engine with another schema. */
  readonly model: string;
  readonly #cluster: Cluster;
  readonly #interests: SharedInterests;
  readonly #listen: Sql;
  readonly #lock: Sql;
  readonly #record: Sql;
  #followed = false;
  #listener: PostgresConnection | undefined;
  #member: FeedMember | undefined;
  #connection: PostgresConnection | undefined;
  /** The last change delivered. Its stamp tells it from another of that number, made after a failover. */
  #position = 0;
  #stamp = "";
  #woken = false;
  #wake: (() => void) | undefined;
  #upkeep: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(cluster: Cluster, schema: string, record: ModelRecord) {
    const channel = `sdlite ${schema}`;
    this.model = hash("sha256", JSON.stringify(record), "base64url").slice(0, 11);
    this.#cluster = cluster;
    this.#interests = new SharedInterests(cluster);
    this.opening = this.#interests.version;
    this.#listen = sql`listen ${nameOf(channel)}`;
    this.#lock = sql`select pg_advisory_xact_lock(${commitLockKey(schema)})`;
    this.#record = sql`insert into _sdlite_changes (position, notices) values (${NEXT_POSITION}, ${late(given(0))}) returning pg_notify(${literal(fittedName(channel))}, '')`;
  }

  /** Skips to the latest change. An engine does so while it opens, before it can have a subscriber. */
  async skipAhead(connection: PostgresConnection): Promise<void> {
    connection.defer(LATEST);
    const [position, stamp, logPosition] = JSON.parse((await connection.flush()) as string) as Change;
    if (position > Number(logPosition) && !this.#cluster.readOnly) {
      for (const statement of [this.#lock, RENUMBER]) connection.defer(statement);
      return this.skipAhead(connection);
    }
    [this.#position, this.#stamp] = [position, stamp];
    this.#cluster.saw(logPosition);
  }

  join(member: FeedMember): void {
    this.#member = member;
    this.#interests.onBuried = () => member.missed();
    member.needed(true);
    this.#upkeep = setInterval(() => void this.keepUp().catch(() => undefined), UPKEEP_MS).unref();
    void this.#follow();
  }

  async share(interest: Interest): Promise<void> {
    // Until now, commits may have been left for the next poll.
    this.#rouse();
    if (interest.topic === undefined) {
      // This asks for row images. A live query can do without them, since every notice names its tables.
      if (!this.#cluster.readOnly) await this.#interests.share(interest).catch(() => undefined);
      return;
    }
    this.#connection?.busy();
    await this.#interests.share(interest).catch((error: EngineError) => {
      throw this.#cluster.readOnly && error.code === "UNAVAILABLE"
        ? new EngineError(
            "UNAVAILABLE",
            "A subscription to events must be recorded on the primary, which this engine cannot write to.",
          )
        : error;
    });
  }

  withdraw(id: string): void {
    this.#interests.withdraw(id);
  }

  interests(transaction: Transaction): Promise<readonly Interest[]> {
    return this.#interests.ofOthers(transaction as FeedTransaction);
  }

  expectsNoEvents(transaction: Transaction): boolean {
    const others = this.#interests.expected(transaction as FeedTransaction);
    return others?.every(({ topic }) => topic === undefined) ?? false;
  }

  opened(version: unknown): void {
    this.#followed = version !== null;
  }

  /** As the latest transaction found it. A wrong answer only costs time. */
  followed(): boolean {
    return this.#followed;
  }

  record(transaction: Transaction, notice: Notice): void {
    const recorded: RecordedNotice = { ...notice, model: this.model };
    (transaction as FeedTransaction).notices.push(JSON.stringify(recorded));
  }

  append(connection: PostgresConnection, notices: readonly string[]): void {
    connection.defer(this.#lock);
    connection.defer(this.#record, giving(NO_BINDINGS, [`[${notices.join()}]`]));
  }

  /** Renews this engine's interests, and drops old changes and the interests of dead engines. */
  async keepUp(): Promise<void> {
    await this.#interests.heartbeat();
    if (this.#cluster.readOnly) return;
    await this.#cluster.onPrimary(async (connection) => {
      for (const statement of [BURY, PRUNE]) await connection.run(statement);
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#upkeep);
    this.#wake?.();
    await Promise.all([this.#interests.close(), this.#connection?.end(), this.#listener?.end()]);
  }

  async #follow(): Promise<void> {
    while (!this.#closed) {
      try {
        const connection = (this.#connection = await this.#cluster.connect());
        const listens = await this.#listenBeside(connection);
        while (!this.#closed && !this.#listener?.lost) {
          this.#woken = false;
          if (await this.#catchUp(connection)) continue;
          // An engine that waits for events keeps the process alive, and one that waits for nothing does not.
          if (this.#interests.size === 0) connection.idle();
          else connection.busy();
          if (!this.#woken)
            await this.#pause(listens || this.#interests.size === 0 ? POLL_MS : QUICK_POLL_MS);
        }
      } catch {
        // The table keeps what is committed meanwhile.
      }
      void this.#connection?.end();
      void this.#listener?.end();
      if (!this.#closed) await this.#pause(RECONNECT_MS);
    }
  }

  /** Listens on the connection itself, or past its pooler, and says whether it could. */
  async #listenBeside(connection: PostgresConnection): Promise<boolean> {
    // The failure is logged, and polling goes on without it.
    this.#listener = await this.#cluster.connectToListen()?.catch(() => undefined);
    const listener = this.#listener ?? connection;
    listener.client.on("error", () => this.#rouse());
    listener.client.on("notification", () => this.#isAwaited && this.#rouse());
    if (!this.#listener && connection.pooled) return false;
    listener.defer(sql`select pg_is_in_recovery()`);
    if (await listener.flush()) return false;
    listener.defer(this.#listen);
    await listener.flush();
    this.#listener?.idle();
    return true;
  }

  /** Delivers a page of changes, and says whether there may be more. */
  async #catchUp(connection: PostgresConnection): Promise<boolean> {
    connection.defer(SINCE, giving(NO_BINDINGS, [this.#position]));
    const [logPosition, found] = JSON.parse((await connection.flush()) as string) as [
      string,
      Change[] | null,
    ];
    const changes = found ?? [];
    const [position, stamp] = changes[0] ?? [];
    const isForeign = this.#position > Number(logPosition) && !this.#cluster.readOnly;
    if (position !== this.#position || stamp !== this.#stamp || isForeign) {
      await this.skipAhead(connection);
      this.#member!.missed();
      return true;
    }

    for (const change of changes.filter(([each]) => each > this.#position)) {
      this.#cluster.saw(logPosition);
      [this.#position, this.#stamp] = change;
      for (const notice of JSON.parse(change[2]) as Notice[]) this.#member!.receive(notice);
    }
    return changes.length === PAGE;
  }

  /** Whether anything gains by hearing of a commit at once. If not, a second's changes are read together. */
  get #isAwaited(): boolean {
    return this.#interests.size > 0 || this.#cluster.readOnly || this.#cluster.hasReplicas;
  }

  #rouse(): void {
    this.#woken = true;
    this.#wake?.();
  }

  #pause(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, milliseconds);
      if (this.#interests.size === 0) timer.unref();
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
