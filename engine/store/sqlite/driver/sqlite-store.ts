import type { Awaitable } from "../../../base/awaitable.ts";
import type { Bindings } from "../../../plan/bindings.ts";
import { unavailable } from "../../../base/engine-error.ts";
import { isAdopted, type Dialect } from "../../../sql/dialect.ts";
import { sql, type Sql } from "../../../sql/sql.ts";
import type { Session, Transaction } from "../../session.ts";
import { Connection } from "./connection.ts";
import type { Driver } from "./driver.ts";
import { MovableSnapshot } from "./movable-snapshot.ts";
import { ELSEWHERE, type Read, type SlowReads } from "./slow-reads.ts";
import { DATA_VERSION, OutsideVersion } from "./outside-version.ts";
import { Locked } from "./sqlite-errors.ts";
import type { Store, WriteOptions } from "../../store.ts";
import { whenUnlocked } from "./when-unlocked.ts";
import { WriteQueue, type WrittenFile } from "./write-queue.ts";

const MAX_IDLE_READERS = 4;
const BEGIN = sql`begin`;
const END = sql`rollback`;
/** `begin` takes no lock and no snapshot until something is read. */
const FIRST_READ = sql`pragma schema_version`;
const NEVER_BLOCK = sql`pragma busy_timeout = 0`;

/** What a database in a file can do, and one in memory cannot. */
export interface FileAccess extends WrittenFile {
  readonly slowReads: SlowReads;
  openReader(): Driver;
  /** Throws if the disk is full. */
  checkRoom(): void;
  /** Throws if another engine has migrated the file. */
  checkSchema(connection: Connection): void;
}

/**
 * The store on SQLite. While a transaction is open, a file is read through other connections, and a database
 * in memory is read once the transaction ends. Either way, no reader sees what is not committed.
 */
export class SqliteStore implements Store {
  readonly dialect: Dialect;
  readonly shared: boolean;
  readonly #outside: OutsideVersion;
  readonly #writer: Connection;
  readonly #queue: WriteQueue;
  readonly #file: FileAccess | undefined;
  readonly #idleReaders: Connection[] = [];
  readonly #reads = new Set<Promise<unknown>>();
  #closed = false;

  constructor(writer: Connection, dialect: Dialect, file?: FileAccess) {
    this.dialect = dialect;
    this.shared = file !== undefined;
    this.#writer = writer;
    this.#outside = new OutsideVersion(writer, { shared: this.shared, adopted: isAdopted(dialect) });
    this.#queue = new WriteQueue(writer, file, dialect.afterBegin);
    this.#file = file;
    if (file) writer.diagnose = () => file.checkSchema(writer);
  }

  value(statement: Sql, bindings?: Bindings): Awaitable<unknown> {
    const file = this.#file;
    const read: Read | undefined = file &&
      bindings?.budget && { method: "value", statement, bindings, budget: bindings.budget };
    if (!this.#queue.busy && !this.#closed) {
      try {
        if (!read) return this.#writer.value(statement, bindings);
        const result = file!.slowReads.attempt(this.#writer, read);
        return result === ELSEWHERE ? this.#counted(this.#move(file!, read)) : result;
      } catch (error) {
        // The writer does not wait for locks. A reader does.
        if (!(error instanceof Locked)) throw error;
      }
    }
    if (!read || this.#closed) return this.read(async (session) => session.value(statement, bindings));
    const attempt = this.#onReader(file!, async (reader) => file!.slowReads.attempt(reader, read));
    return this.#counted(attempt.then((result) => (result === ELSEWHERE ? this.#move(file!, read) : result)));
  }

  read<T>(work: (session: Session) => Promise<T>): Promise<T> {
    if (!this.#file || this.#closed) return this.exclusively(work);
    return this.#counted(this.#onSnapshot(this.#file, work));
  }

  async checkHealth(): Promise<void> {
    const file = this.#file;
    if (!file || this.#closed) return void (await this.value(FIRST_READ));
    file.checkInPlace();
    file.checkRoom();
    await this.#counted(this.#onReader(file, async (reader) => file.checkSchema(reader)));
  }

  write<T>(work: (transaction: Transaction) => Promise<T>, options?: WriteOptions<T>): Promise<T> {
    return this.#closed ? refuseClosed() : this.#queue.transact(work, options);
  }

  /** Lends the writing connection, between transactions. */
  exclusively<T>(work: (connection: Connection) => Awaitable<T>): Promise<T> {
    return this.#closed ? refuseClosed() : this.#queue.exclusively(async () => work(this.#writer));
  }

  explain(statement: Sql, bindings?: Bindings): string[] {
    return this.#writer.explain(statement, bindings);
  }

  outsideVersion(): Promise<unknown> {
    return this.exclusively(() => this.#outside.read());
  }

  currentVersion(): unknown {
    try {
      return this.#queue.busy || this.#closed ? undefined : this.#outside.read();
    } catch {
      // The read that follows waits for a lock, or reports what is wrong.
      return undefined;
    }
  }

  /** SQLite says that others have committed, but neither who nor how often. A worker's notice may not be all. */
  commitsSince(): undefined {
    return undefined;
  }

  snapshot(): Promise<Uint8Array> {
    return this.exclusively(({ driver }) => driver.serialize());
  }

  async fork(): Promise<Store> {
    return new SqliteStore(
      new Connection(await this.exclusively(({ driver }) => driver.copy())),
      this.dialect,
    );
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await Promise.allSettled(this.#reads);
    // The last connection to close empties the log, which only the writer can.
    await this.#file?.slowReads.close();
    await this.#queue.exclusively(async () => {
      for (const connection of [...this.#idleReaders.splice(0), this.#writer]) connection.driver.close();
    });
  }

  /** Closing waits for it. */
  #counted<T>(work: Promise<T>): Promise<T> {
    const read = work.finally(() => this.#reads.delete(read));
    this.#reads.add(read);
    return read;
  }

  async #move(file: FileAccess, read: Read): Promise<unknown> {
    const result = await file.slowReads.move(read);
    if (result !== ELSEWHERE) return result;
    return this.#onReader(file, async (reader) => reader.value(read.statement, read.bindings));
  }

  #onSnapshot<T>(file: FileAccess, work: (session: Session) => Promise<T>): Promise<T> {
    const version = this.#version();
    return this.#onReader(file, async (reader) => {
      const snapshot = new MovableSnapshot(reader, file.slowReads, () => this.#version() === version);
      try {
        return await work(snapshot);
      } finally {
        await snapshot.end();
      }
    });
  }

  /** Grows with every commit, whoever made it. Where that cannot be told it is NaN, which equals nothing. */
  #version(): number {
    try {
      return this.#queue.commits + (this.#writer.value(DATA_VERSION) as number);
    } catch {
      return NaN;
    }
  }

  async #onReader<T>(file: FileAccess, work: (reader: Connection) => Promise<T>): Promise<T> {
    const reader = this.#idleReaders.pop() ?? openReader(file);
    try {
      reader.run(BEGIN);
      await whenUnlocked(() => reader.value(FIRST_READ));
      return await work(reader);
    } finally {
      if (reader.driver.inTransaction) reader.run(END);
      if (this.#idleReaders.length < MAX_IDLE_READERS) this.#idleReaders.push(reader);
      else reader.driver.close();
    }
  }
}

function openReader(file: FileAccess): Connection {
  const reader = new Connection(file.openReader());
  reader.exec(NEVER_BLOCK);
  reader.diagnose = () => file.checkSchema(reader);
  return reader;
}

function refuseClosed(): Promise<never> {
  return Promise.reject(unavailable("The engine is closed."));
}
