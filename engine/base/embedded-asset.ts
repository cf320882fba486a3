/** A file that the build put inside the executable. Anywhere else, a browser included, there is none. */
export function embeddedAsset(name: string): Uint8Array | undefined {
  const sea = (globalThis as { process?: NodeJS.Process }).process?.getBuiltinModule?.("node:sea");
  if (!sea?.isSea() || !sea.getAssetKeys().includes(name)) return undefined;
  return new Uint8Array(sea.getRawAsset(name) as ArrayBuffer);
}

/** Goes before the name of an app's file, where a path is expected. */
export const APP_PREFIX = "built-in:";

/** The bytes of the app's file that a path stands for, if it stands for one. */
export function appFile(path: string): Uint8Array | undefined {
  return path.startsWith(APP_PREFIX) ? embeddedAsset(`app/${path.slice(APP_PREFIX.length)}`) : undefined;
}
