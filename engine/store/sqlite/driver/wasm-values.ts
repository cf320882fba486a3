import type { Pointer, WasmSqlite } from "./wasm-sqlite.ts";

const [TEXT, BLOB, NULL] = [3, 4, 5];

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Reads an `sqlite3_value`. As on the native store, an integer becomes a number. */
export function readValue({ c, wasm }: WasmSqlite, value: Pointer): unknown {
  const type = c.value_type(value);
  if (type === NULL) return null;
  if (type !== TEXT && type !== BLOB) return c.value_double(value);

  const start = c.value_blob(value);
  const end = start + c.value_bytes(value);
  return type === TEXT ? decoder.decode(wasm.heap8u().subarray(start, end)) : wasm.heap8u().slice(start, end);
}

/** Gives SQLite's result code. As on the native store, a number is bound as a float. */
export function bindValue(sqlite: WasmSqlite, statement: Pointer, index: number, value: unknown): number {
  const { c, freeing } = sqlite;
  if (value === null || value === undefined) return c.bind_null(statement, index);
  if (typeof value === "number") return c.bind_double(statement, index, value);
  if (typeof value === "bigint") return c.bind_int64(statement, index, in64Bits(value));

  const bytes = bytesOf(value);
  const bind = typeof value === "string" ? c.bind_text : c.bind_blob;
  return bind(statement, index, copyIn(sqlite, bytes), bytes.length, freeing);
}

/** Sets the result of an SQL function. */
export function returnValue(sqlite: WasmSqlite, context: Pointer, value: unknown): unknown {
  const { c, freeing } = sqlite;
  if (value === null || value === undefined) return c.result_null(context);
  if (typeof value === "number") return c.result_double(context, value);
  if (typeof value === "bigint") return c.result_int64(context, in64Bits(value));

  const bytes = bytesOf(value);
  const give = typeof value === "string" ? c.result_text : c.result_blob;
  return give(context, copyIn(sqlite, bytes), bytes.length, freeing);
}

/** Lends C a string. */
export function withText<T>(sqlite: WasmSqlite, text: string, use: (text: Pointer) => T): T {
  const pointer = copyIn(sqlite, encoder.encode(text));
  try {
    return use(pointer);
  } finally {
    sqlite.c.free(pointer);
  }
}

/** Copies bytes into SQLite's memory, with a NUL after them. */
export function copyIn({ c, wasm }: WasmSqlite, bytes: Uint8Array): Pointer {
  const pointer = c.malloc(bytes.length + 1);
  if (pointer === 0) throw outOfMemory();
  const heap = wasm.heap8u();
  heap.set(bytes, pointer);
  heap[pointer + bytes.length] = 0;
  return pointer;
}

export function outOfMemory(): Error {
  return Object.assign(new Error("out of memory"), { code: "SQLITE_NOMEM" });
}

function bytesOf(value: unknown): Uint8Array {
  if (typeof value === "string") return encoder.encode(value);
  if (ArrayBuffer.isView(value)) return value as Uint8Array;
  throw new TypeError(`SQLite cannot hold a value of type ${typeof value}.`);
}

function in64Bits(value: bigint): bigint {
  if (BigInt.asIntN(64, value) !== value) throw new RangeError(`${value} does not fit in 64 bits.`);
  return value;
}
