import Database from "better-sqlite3";
import { EngineError } from "../engine-error.ts";
import type { Driver, Prepared } from "./driver.ts";
import { nativeAddon } from "./native-addon.ts";

export interface NativeOptions {
  readonly readOnly?: boolean | undefined;
  /** How long a statement waits for a lock, in milliseconds. It blocks the process meanwhile. */
  readonly timeout?: number | undefined;
}

/** Opens a file, `:memory:`, or a copy in memory of a file's bytes. */
export function openNativeDriver(location: string | Uint8Array, options: NativeOptions = {}): Driver {
  const database = new Database(typeof location === "string" ? location : asMemoryImage(location), {
    readonly: options.readOnly ?? false,
    timeout: options.timeout ?? 5000,
    nativeBinding: nativeAddon() as string | undefined,
  });

  return {
    prepare: (text) => prepared(database.prepare(text)),
    exec: (text) => void database.exec(text),
    define(name, arity, deterministic, compute) {
      database.function(name, { deterministic }, Object.defineProperty(compute, "length", { value: arity }));
    },
    defineAggregate(name, { start, step, finish }) {
      database.aggregate(name, { start, step, result: finish } as Database.AggregateOptions);
    },
    get inTransaction() {
      return database.inTransaction;
    },
    serialize: () => database.serialize(),
    close: () => void database.close(),
  };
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

/** A database in memory cannot be in WAL mode, which bytes 18 and 19 of the header record. */
function asMemoryImage(bytes: Uint8Array): Buffer {
  const image = Buffer.from(bytes);
  if (image.length > 0 && !image.subarray(0, 15).equals(Buffer.from("SQLite format 3"))) {
    throw new EngineError(
      "UNAVAILABLE",
      "The bytes given as `db` are not an SQLite database. Pass what snapshot() returned.",
    );
  }
  return image.length > 19 ? image.fill(1, 18, 20) : image;
}
