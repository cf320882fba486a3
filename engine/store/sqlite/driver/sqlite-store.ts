import type { Awaitable } from "../../../base/awaitable.ts";
import type { Bindings } from "../../../plan/bindings.ts";
import { EngineError } from "../../../base/engine-error.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { sql, type Sql } from "../../../sql/sql.ts";
import type { Session, Transaction } from "../../session.ts";
import { Connection } from "./connection.ts";
import type { Driver } from "./driver.ts";
import { Locked } from "./sqlite-errors.ts";
import type { Store, WriteOptions } from "../../store.ts";
import { whenUnlocked } from "./when-unlocked.ts";
import { WriteQueue } from "./write-queue.ts";

const MAX_IDLE_READERS = 4;
const BEGIN = sql`begin`;
const END = sql`rollback`;
/** `begin` takes no lock and no snapshot until something is read. */
const FIRST_READ = sql`pragma schema_version`;
const NEVER_BLOCK = sql`pragma busy_timeout = 0`;

/** What a database in a file can do, and one in memory cannot. */
export interface FileAccess {
  readonly openReader: () => Driver;
  /** Waits until the requests that have arrived have been read, so that they can share a commit. */
  readonly gather: () => Promise<void>;
}

/**
 * The store on SQLite. While a transaction is open, a file is read through other connections, and a database
 * in memory is read once the transaction ends. Either way, no reader sees what is not committed.
 */
export class SqliteStore implements Store {
  readonly dialect: Dialect;
  readonly shared: boolean;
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
    this.#queue = new WriteQueue(writer, file?.gather, dialect.afterBegin);
    this.#file = file;
  }

  value(statement: Sql, bindings?: Bindings): Awaitable<unknown> {
    if (!this.#queue.busy && !this.#closed) {
      try {
        return this.#writer.value(statement, bindings);
      } catch (error) {
        // The writer does not wait for locks. A reader does.
        if (!(error instanceof Locked)) throw error;
      }
    }
    return this.read(async (session) => session.value(statement, bindings));
  }

  read<T>(work: (session: Session) => Promise<T>): Promise<T> {
    if (!this.#file || this.#closed) return this.exclusively(work);
    const read = this.#readFile(this.#file, work).finally(() => this.#reads.delete(read));
    this.#reads.add(read);
    return read;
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
    return this.exclusively((connection) => connection.value(sql`pragma data_version`));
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
    await this.#queue.exclusively(async () => {
      for (const connection of [...this.#idleReaders.splice(0), this.#writer]) connection.driver.close();
    });
  }

  async #readFile<T>(file: FileAccess, work: (session: Session) => Promise<T>): Promise<T> {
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
  return reader;
}

function refuseClosed(): Promise<never> {
  return Promise.reject(new EngineError("UNAVAILABLE", "The engine is closed."));
}
