import initialize, { type Sqlite3Static } from "@sqlite.org/sqlite-wasm";
import { embeddedAsset } from "../../../base/embedded-asset.ts";

export type Pointer = number;

type Call<Arguments extends unknown[], Result = number> = (...values: Arguments) => Result;

/**
 * The C functions in use, without their `sqlite3_` prefix. The package's own wrappers convert every argument on
 * every call, cut text at a NUL, and swallow what a function written in JavaScript throws.
 */
export interface CApi {
  malloc: Call<[size: number]>;
  free: Call<[Pointer]>;
  open_v2: Call<[name: Pointer, database: Pointer, flags: number, vfs: Pointer]>;
  close_v2: Call<[database: Pointer]>;
  exec: Call<[database: Pointer, text: Pointer, callback: 0, argument: 0, message: 0]>;
  errmsg: Call<[database: Pointer]>;
  extended_errcode: Call<[database: Pointer]>;
  get_autocommit: Call<[database: Pointer]>;
  changes: Call<[database: Pointer]>;
  total_changes: Call<[database: Pointer]>;
  serialize: Call<[database: Pointer, schema: Pointer, size: Pointer, flags: number]>;
  deserialize: Call<[database: Pointer, schema: Pointer, Pointer, size: bigint, room: bigint, flags: number]>;

  prepare_v2: Call<[database: Pointer, text: Pointer, size: number, statement: Pointer, tail: 0]>;
  step: Call<[statement: Pointer]>;
  reset: Call<[statement: Pointer]>;
  finalize: Call<[statement: Pointer]>;
  clear_bindings: Call<[statement: Pointer]>;
  column_count: Call<[statement: Pointer]>;
  column_value: Call<[statement: Pointer, index: number]>;
  bind_null: Call<[statement: Pointer, index: number]>;
  bind_double: Call<[statement: Pointer, index: number, number]>;
  bind_int64: Call<[statement: Pointer, index: number, bigint]>;
  bind_text: Call<[statement: Pointer, index: number, Pointer, size: number, free: Pointer]>;
  bind_blob: Call<[statement: Pointer, index: number, Pointer, size: number, free: Pointer]>;

  value_type: Call<[value: Pointer]>;
  value_double: Call<[value: Pointer]>;
  value_blob: Call<[value: Pointer]>;
  value_bytes: Call<[value: Pointer]>;

  create_function: Call<[database: Pointer, name: Pointer, arity: number, flags: number, ...Pointer[]]>;
  user_data: Call<[context: Pointer]>;
  aggregate_context: Call<[context: Pointer, size: number]>;
  result_null: Call<[context: Pointer]>;
  result_double: Call<[context: Pointer, number]>;
  result_int64: Call<[context: Pointer, bigint]>;
  result_text: Call<[context: Pointer, Pointer, size: number, free: Pointer]>;
  result_blob: Call<[context: Pointer, Pointer, size: number, free: Pointer]>;
  result_error_code: Call<[context: Pointer, code: number]>;
}

/** SQLite in WebAssembly. One instance holds all the databases of a process. */
export interface WasmSqlite extends Pick<Sqlite3Static, "capi" | "wasm"> {
  readonly c: CApi;
  /** `sqlite3_free`, for memory that is handed over to SQLite. */
  readonly freeing: Pointer;
}

let loading: Promise<WasmSqlite> | undefined;

export function loadWasmSqlite(): Promise<WasmSqlite> {
  return (loading ??= load());
}

async function load(): Promise<WasmSqlite> {
  // The package's own file systems would touch the browser's storage even for a database in memory.
  const vfs = { kvvfs: true, opfs: true, "opfs-vfs": true, "opfs-sahpool": true, "opfs-wl": true };
  Object.assign(globalThis, { sqlite3ApiConfig: { disable: { vfs } } });

  const bytes = embeddedAsset("sqlite3.wasm");
  const { capi, wasm } = await (bytes ? initializeFrom(bytes) : initialize());

  const functions = Object.entries(wasm.exports as object).flatMap(([name, call]: [string, unknown]) =>
    name.startsWith("sqlite3_") ? [[name.slice("sqlite3_".length), call]] : [],
  );
  const c = Object.fromEntries(functions) as CApi;
  return { capi, wasm, c, freeing: wasm.installFunction(c.free, "v(p)") };
}

/** By itself, the package looks for a file beside its own code. */
function initializeFrom(bytes: Uint8Array): Promise<Sqlite3Static> {
  return new Promise((resolve, reject) => {
    function instantiateWasm(
      imports: WebAssembly.Imports,
      receive: (made: WebAssembly.Instance) => void,
    ): void {
      WebAssembly.instantiate(bytes as BufferSource, imports).then(
        ({ instance }) => receive(instance),
        reject,
      );
    }
    (initialize as (settings: object) => Promise<Sqlite3Static>)({ instantiateWasm }).then(resolve, reject);
  });
}
