// SQLite's file system on files that are already open. Of the package's own, one needs cross-origin isolation, and
// the other keeps every database in one pool that a single worker must hold. See https://sqlite.org/vfs.html.
import { memoize } from "../../../base/memoize.ts";
import type { DatabaseFiles, SyncFile } from "./opfs-files.ts";
import type { Pointer, WasmSqlite } from "./wasm-sqlite.ts";

const SECTOR_BYTES = 4096;
const MAX_PATH = 64;

/** A place where `openWasmDriver` can keep a database. */
export interface Mount {
  readonly path: string;
  readonly vfs: Pointer;
  /** Closes the files. */
  release(): void;
}

const byPath = new Map<string, SyncFile>();
let mounts = 0;

export function mount(sqlite: WasmSqlite, { database, journal }: DatabaseFiles): Mount {
  const path = `database-${++mounts}`;
  byPath.set(path, database).set(`${path}-journal`, journal);
  return {
    path,
    vfs: vfsOf(sqlite),
    release() {
      for (const each of [path, `${path}-journal`]) {
        byPath.get(each)?.close();
        byPath.delete(each);
      }
    },
  };
}

/** An empty file counts as one that does not exist, so deleting the journal, which commits, is emptying it. */
const vfsOf = memoize((sqlite: WasmSqlite): Pointer => {
  const { capi, wasm } = sqlite;
  const opened = new Map<Pointer, SyncFile>();
  const methods = new capi.sqlite3_io_methods();
  Object.assign(methods, { $iVersion: 1 }).installMethods(fileMethods(sqlite, opened));
  const named = (path: Pointer): SyncFile | undefined => byPath.get(wasm.cstrToJs(path) ?? "");

  const vfs = new capi.sqlite3_vfs();
  const standard = new capi.sqlite3_vfs(capi.sqlite3_vfs_find(null));
  for (const member of ["$xRandomness", "$xSleep", "$xCurrentTime", "$xCurrentTimeInt64"])
    Reflect.set(vfs, member, Reflect.get(standard, member));
  // An `sqlite3_file` is one pointer, to its methods.
  Object.assign(vfs, {
    $iVersion: 2,
    $szOsFile: 8,
    $mxPathname: MAX_PATH,
    $zName: wasm.allocCString("sdlite-opfs", false),
  });
  vfs.installMethods({
    xOpen(_: Pointer, path: Pointer, pointer: Pointer, flags: number, flagsOut: Pointer) {
      const file = named(path);
      wasm.pokePtr(pointer, file ? methods.pointer : 0);
      if (!file) return capi.SQLITE_CANTOPEN;
      opened.set(pointer, file);
      if (flagsOut) wasm.poke32(flagsOut, flags);
      return capi.SQLITE_OK;
    },
    xDelete: (_: Pointer, path: Pointer) =>
      attempt(sqlite, () => {
        named(path)?.truncate(0);
        named(path)?.flush();
      }),
    xAccess: (_: Pointer, path: Pointer, _flags: number, out: Pointer) =>
      attempt(sqlite, () => void wasm.poke32(out, named(path)?.getSize() ? 1 : 0)),
    xFullPathname(_: Pointer, path: Pointer, size: number, out: Pointer) {
      wasm.cstrncpy(out, path, size);
      return capi.SQLITE_OK;
    },
    xGetLastError: () => 0,
  });
  capi.sqlite3_vfs_register(vfs.pointer, 0);
  return vfs.$zName;
});

function fileMethods(sqlite: WasmSqlite, opened: Map<Pointer, SyncFile>) {
  const { capi, wasm } = sqlite;
  const bytes = (start: Pointer, size: number): Uint8Array => wasm.heap8u().subarray(start, start + size);
  const on = (pointer: Pointer, work: (file: SyncFile) => number | void): number =>
    attempt(sqlite, () => work(opened.get(pointer)!));

  return {
    xRead: (pointer: Pointer, start: Pointer, size: number, offset: bigint) =>
      on(pointer, (file) => {
        const read = file.read(bytes(start, size), { at: Number(offset) });
        bytes(start, size).fill(0, read);
        return read === size ? capi.SQLITE_OK : capi.SQLITE_IOERR_SHORT_READ;
      }),
    // At the end of its quota, a browser may write less in place of throwing.
    xWrite: (pointer: Pointer, start: Pointer, size: number, offset: bigint) =>
      on(pointer, (file) =>
        file.write(bytes(start, size), { at: Number(offset) }) === size ? capi.SQLITE_OK : capi.SQLITE_FULL,
      ),
    xTruncate: (pointer: Pointer, size: bigint) => on(pointer, (file) => file.truncate(Number(size))),
    xSync: (pointer: Pointer) => on(pointer, (file) => file.flush()),
    xFileSize: (pointer: Pointer, out: Pointer) =>
      on(pointer, (file) => void wasm.poke64(out, BigInt(file.getSize()))),
    xClose: (pointer: Pointer) => on(pointer, () => void opened.delete(pointer)),
    // Nobody else has the files, so there is nothing to lock, and any journal was left by a crash.
    xLock: () => capi.SQLITE_OK,
    xUnlock: () => capi.SQLITE_OK,
    xCheckReservedLock: (pointer: Pointer, out: Pointer) => on(pointer, () => void wasm.poke32(out, 0)),
    xFileControl: () => capi.SQLITE_NOTFOUND,
    xSectorSize: () => SECTOR_BYTES,
    xDeviceCharacteristics: () => 0,
  };
}

/** An exception must not unwind through SQLite, which could then not roll back. */
function attempt({ capi }: WasmSqlite, work: () => number | void): number {
  try {
    return work() ?? capi.SQLITE_OK;
  } catch (error) {
    return (error as Error).name === "QuotaExceededError" ? capi.SQLITE_FULL : capi.SQLITE_IOERR;
  }
}
