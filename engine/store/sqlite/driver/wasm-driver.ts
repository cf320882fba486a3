import { unavailable } from "../../../base/engine-error.ts";
import { memoize } from "../../../base/memoize.ts";
import type { Aggregate, Driver, Prepared } from "./driver.ts";
import type { Mount } from "./opfs-vfs.ts";
import { asMemoryImage, isUtf16Image } from "./sqlite-image.ts";
import { WasmFunctions } from "./wasm-functions.ts";
import { loadWasmSqlite, type Pointer, type WasmSqlite } from "./wasm-sqlite.ts";
import { bindValue, copyIn, outOfMemory, readValue, withText } from "./wasm-values.ts";

const functionsOf = memoize((sqlite: WasmSqlite) => new WasmFunctions(sqlite));

/** Opens a database in WebAssembly's memory: an empty one, or a copy of a file's bytes. With a mount, opens the one there. */
export async function openWasmDriver(image?: Uint8Array, mount?: Mount): Promise<Driver> {
  // This build of SQLite leaves UTF-16 out, and would call such a database damaged.
  if (image && isUtf16Image(image))
    throw unavailable(
      "The database is in UTF-16, which SQLite in WebAssembly cannot read. Open it without --sandbox.",
    );
  const driver = new WasmDriver(await loadWasmSqlite(), mount);
  try {
    if (image?.length) driver.replaceWith(image);
    // The defaults of the native build, so that a snapshot is the same file on either.
    driver.exec("pragma foreign_keys = on; pragma page_size = 4096");
    return driver;
  } catch (error) {
    driver.close();
    throw error;
  }
}

class WasmDriver implements Driver {
  readonly #sqlite: WasmSqlite;
  readonly #mount: Mount | undefined;
  readonly #functions: WasmFunctions;
  readonly #defined: number[] = [];
  /** Room for what C gives back through an argument. */
  readonly #out: Pointer;
  #database: Pointer;
  readonly #statements = new Set<Pointer>();
  /** A connection drops statements from its cache without a word, as it may with native ones. */
  readonly #dropped = new FinalizationRegistry<Pointer>((statement) => {
    if (this.#statements.delete(statement)) this.#sqlite.c.finalize(statement);
  });

  constructor(sqlite: WasmSqlite, mount: Mount | undefined) {
    const { c, capi, wasm } = (this.#sqlite = sqlite);
    this.#functions = functionsOf(sqlite);
    this.#out = c.malloc(8);
    this.#mount = mount;
    withText(sqlite, mount?.path ?? ":memory:", (name) =>
      c.open_v2(name, this.#out, capi.SQLITE_OPEN_READWRITE, mount?.vfs ?? 0),
    );
    this.#database = wasm.peekPtr(this.#out);
  }

  get inTransaction(): boolean {
    return this.#database !== 0 && this.#sqlite.c.get_autocommit(this.#database) === 0;
  }

  prepare(text: string): Prepared {
    const { c, wasm } = this.#sqlite;
    this.#withText(text, (source) => c.prepare_v2(this.#open(), source, -1, this.#out, 0));
    const statement = wasm.peekPtr(this.#out);
    const column = (index: number): unknown => readValue(this.#sqlite, c.column_value(statement, index));

    const prepared: Prepared = {
      value: (values) =>
        this.#using(statement, values, () => (this.#step(statement) ? column(0) : undefined)),
      rows: (values) =>
        this.#using(statement, values, () => {
          const rows: unknown[][] = [];
          while (this.#step(statement)) {
            rows.push(Array.from({ length: c.column_count(statement) }, (_, index) => column(index)));
          }
          return rows;
        }),
      run: (values) =>
        this.#using(statement, values, () => {
          const before = c.total_changes(this.#database);
          while (this.#step(statement));
          return c.total_changes(this.#database) === before ? 0 : c.changes(this.#database);
        }),
    };
    this.#statements.add(statement);
    this.#dropped.register(prepared, statement);
    return prepared;
  }

  exec(text: string): void {
    this.#withText(text, (source) => this.#sqlite.c.exec(this.#open(), source, 0, 0, 0));
  }

  define(
    name: string,
    arity: number,
    deterministic: boolean,
    compute: (...values: unknown[]) => unknown,
  ): void {
    const flags = deterministic ? this.#sqlite.capi.SQLITE_DETERMINISTIC : 0;
    this.#create(name, arity, flags, this.#functions.add(compute), this.#functions.scalar);
  }

  defineAggregate<State>(name: string, aggregate: Aggregate<State>): void {
    this.#create(name, 1, 0, this.#functions.add(aggregate), this.#functions.aggregate);
  }

  copy(): Promise<Driver> {
    return openWasmDriver(this.serialize());
  }

  serialize(): Uint8Array {
    const { c, wasm } = this.#sqlite;
    const start = c.serialize(this.#open(), 0, this.#out, 0);
    const size = wasm.peek32(this.#out);
    if (start === 0 && size !== 0) throw outOfMemory();
    try {
      return wasm.heap8u().slice(start, start + size);
    } finally {
      c.free(start);
    }
  }

  replaceWith(image: Uint8Array): void {
    const { c, capi, wasm } = this.#sqlite;
    const start = copyIn(this.#sqlite, image);
    try {
      asMemoryImage(wasm.heap8u().subarray(start, start + image.length));
    } catch (error) {
      c.free(start);
      throw error;
    }
    const size = BigInt(image.length);
    const flags = capi.SQLITE_DESERIALIZE_FREEONCLOSE | capi.SQLITE_DESERIALIZE_RESIZEABLE;
    this.#withText("main", (schema) => c.deserialize(this.#open(), schema, start, size, size, flags));
  }

  close(): void {
    if (this.#database === 0) return;
    const { c } = this.#sqlite;
    for (const statement of this.#statements) c.finalize(statement);
    this.#statements.clear();
    c.close_v2(this.#database);
    this.#mount?.release();
    c.free(this.#out);
    this.#database = 0;
    for (const number of this.#defined) this.#functions.remove(number);
  }

  #create(name: string, arity: number, flags: number, number: number, entries: readonly Pointer[]): void {
    const { c, capi } = this.#sqlite;
    this.#defined.push(number);
    this.#withText(name, (text) =>
      c.create_function(this.#open(), text, arity, capi.SQLITE_UTF8 | flags, number, ...entries),
    );
  }

  #using<T>(statement: Pointer, values: unknown[], read: () => T): T {
    const { c } = this.#sqlite;
    this.#open();
    try {
      values.forEach((value, index) => this.#check(bindValue(this.#sqlite, statement, index + 1, value)));
      const result = read();
      // A write that has rows left to give is committed here, and may fail here.
      this.#check(c.reset(statement));
      return result;
    } catch (error) {
      c.reset(statement);
      throw error;
    } finally {
      c.clear_bindings(statement);
    }
  }

  /** Whether there is a row. */
  #step(statement: Pointer): boolean {
    const { c, capi } = this.#sqlite;
    const code = c.step(statement);
    if (code !== capi.SQLITE_ROW && code !== capi.SQLITE_DONE) this.#check(code);
    return code === capi.SQLITE_ROW;
  }

  #withText(text: string, call: (text: Pointer) => number): void {
    this.#check(withText(this.#sqlite, text, call));
  }

  #check(result: number): void {
    if (result === 0) return;
    this.#functions.rethrow();
    const { c, capi, wasm } = this.#sqlite;
    const code = capi.sqlite3_js_rc_str(c.extended_errcode(this.#database));
    throw Object.assign(new Error(wasm.cstrToJs(c.errmsg(this.#database)) ?? code), { code });
  }

  #open(): Pointer {
    if (this.#database === 0) throw new TypeError("The database connection is not open");
    return this.#database;
  }
}
