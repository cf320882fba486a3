import { badInput, unavailable } from "../../../base/engine-error.ts";

const FOLDER = "sdlite";
/** A tab that was killed or reloaded lets go of its files a moment after its locks. */
const PATIENCE_MS = 8000;

/** A `FileSystemSyncAccessHandle`. TypeScript declares it only for workers. */
export interface SyncFile {
  read(buffer: Uint8Array, options: { at: number }): number;
  write(buffer: Uint8Array, options: { at: number }): number;
  truncate(size: number): void;
  getSize(): number;
  flush(): void;
  close(): void;
}

export interface DatabaseFiles {
  readonly database: SyncFile;
  readonly journal: SyncFile;
}

type WorkerFileHandle = FileSystemFileHandle & { createSyncAccessHandle(): Promise<SyncFile> };

/** Opens a database's files in the origin's private file system, and creates them if need be. Nobody else can then. */
export async function openOpfsFiles(name: string): Promise<DatabaseFiles> {
  if (!globalThis.FileSystemFileHandle || !("createSyncAccessHandle" in FileSystemFileHandle.prototype))
    throw badInput(
      'An "opfs:" database opens only in a browser\'s worker, on HTTPS or localhost. From a page, call openSharedEngine of "sdlite/browser".',
    );
  let database: SyncFile | undefined;
  try {
    const folder = await (
      await navigator.storage.getDirectory()
    ).getDirectoryHandle(FOLDER, { create: true });
    database = await take(folder, `${name}.sqlite`);
    return { database, journal: await take(folder, `${name}.sqlite-journal`) };
  } catch (error) {
    database?.close();
    const cause = isTaken(error)
      ? 'another tab or worker has it open. Share it with openSharedEngine of "sdlite/browser".'
      : `the browser gives no storage, as in some private windows, or its quota is full. (${String(error)})`;
    throw unavailable(`opfs:${name} cannot be opened: ${cause}`);
  }
}

async function take(folder: FileSystemDirectoryHandle, name: string): Promise<SyncFile> {
  const file = (await folder.getFileHandle(name, { create: true })) as WorkerFileHandle;
  for (const started = Date.now(); ; await new Promise((resolve) => setTimeout(resolve, 50))) {
    try {
      return await file.createSyncAccessHandle();
    } catch (error) {
      if (!isTaken(error) || Date.now() - started > PATIENCE_MS) throw error;
    }
  }
}

function isTaken(error: unknown): boolean {
  return ["NoModificationAllowedError", "InvalidStateError"].includes((error as Error).name);
}
