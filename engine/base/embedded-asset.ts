/** A file that the build put inside the executable. Anywhere else, a browser included, there is none. */
export function embeddedAsset(name: string): Uint8Array | undefined {
  const sea = (globalThis as { process?: NodeJS.Process }).process?.getBuiltinModule?.("node:sea");
  if (!sea?.isSea() || !sea.getAssetKeys().includes(name)) return undefined;
  return new Uint8Array(sea.getRawAsset(name) as ArrayBuffer);
}
