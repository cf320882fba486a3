import { existsSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import type { DatabaseKey } from "../../../base/database-key.ts";
import { unavailable } from "../../../base/engine-error.ts";
import { refuseOldSystem } from "./addon-needs.ts";
import { applyKey, cipherLibrary } from "./cipher-library.ts";
import type { Driver, Prepared } from "./driver.ts";
import { nativeAddon } from "./native-addon.ts";
import { asMemoryImage } from "./sqlite-image.ts";

export interface NativeOptions {
  readonly readOnly?: boolean | undefined;
  /** How long a statement waits for a lock, in milliseconds. It blocks the process meanwhile. */
  readonly timeout?: number | undefined;
  /** Encrypts a file. With one, a database in memory makes no temporary files either. */
  readonly key?: DatabaseKey | undefined;
  /** Uses the build of SQLite that can encrypt, even with no key. */
  readonly ciphers?: boolean | undefined;
}

/** Opens a file, `:memory:`, or a copy in memory of a file's bytes. Every native connection is opened here. */
export function openNativeDriver(location: string | Uint8Array, options: NativeOptions = {}): Driver {
  if (typeof location === "string" && !existsSync(dirname(location)))
    throw unavailable(
      `The database cannot be opened: its folder does not exist. Create ${dirname(location)} first.`,
    );
  const source = typeof location === "string" ? location : asMemoryImage(Buffer.from(location));
  const database = connect(source, options);

  // In its defensive mode, SQLite calls a schema malformed if it has a trigger on one of a search index's tables.
  function tolerantly<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!/^malformed database schema .* shadow tables$/s.test((error as Error).message)) throw error;
      database.unsafeMode(true);
      return work();
    }
  }

  return {
    prepare: (text) => prepared(tolerantly(() => database.prepare(text))),
    exec: (text) => void tolerantly(() => database.exec(text)),
    define(name, arity, deterministic, compute) {
      Object.defineProperty(compute, "length", { value: Math.max(arity, 0) });
      database.function(name, { deterministic, varargs: arity < 0 }, compute);
    },
    defineAggregate(name, { start, step, finish }) {
      database.aggregate(name, { start, step, result: finish } as Database.AggregateOptions);
    },
    setDefensive: (on) => void database.unsafeMode(!on),
    get inTransaction() {
      return database.inTransaction;
    },
    serialize: () => database.serialize(),
    copy: () => openNativeDriver(database.serialize(), { key: options.key }),
    close: () => void database.close(),
  };
}

function connect(
  source: string | Buffer,
  { readOnly = false, timeout = 5000, key, ciphers }: NativeOptions,
): Database.Database {
  const fileKey = typeof source === "string" && source !== ":memory:" ? key : undefined;
  const encrypts = ciphers || fileKey !== undefined;
  let database: Database.Database | undefined;
  try {
    // Inside the executable, better-sqlite3's JavaScript drives either addon.
    const addon = nativeAddon(encrypts ? "better_sqlite3_ciphers.node" : "better_sqlite3.node");
    const Library = encrypts && !addon ? cipherLibrary() : Database;
    database = new Library(source, {
      readonly: readOnly,
      timeout,
      nativeBinding: addon as string | undefined,
    });
    if (fileKey) applyKey(database, fileKey);
    // What a large sort spills to a temporary file is not encrypted.
    if (key) database.exec("pragma temp_store = memory");
    return database;
  } catch (error) {
    database?.close();
    refuseOldSystem(error);
    throw error;
  }
}

function prepared(statement: Database.Statement<unknown[]>): Prepared {
  let mode: "value" | "rows" | undefined;
  return {
    value(values) {
      if (mode !== "value") statement.pluck();
      mode = "value";
      return statement.get(values);
    },
    rows(values) {
      if (mode !== "rows") statement.raw();
      mode = "rows";
      return statement.all(values) as unknown[][];
    },
    run: (values) => statement.run(values).changes,
  };
}
