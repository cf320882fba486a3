import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { decodeText } from "../../schema/decode-text.ts";
import { badInput } from "../base/engine-error.ts";
import type { ListenOptions } from "../base/listen-options.ts";
import { hostOf, type Address, type Tls } from "./address.ts";
import { OperationList } from "./persisted/operation-list.ts";
import type { Site } from "./site.ts";
import { APP_STATIC, appFiles } from "./static/app-files.ts";
import { folderFiles, isServed } from "./static/folder-files.ts";
import type { StaticFiles } from "./static/static-files.ts";

export interface Listening extends Pick<Site, "staticFiles" | "operations"> {
  readonly address: Address;
  readonly open?: boolean | undefined;
}

/** Reads the files that the options name. `secrets` are paths that a front end's folder must not hold. */
export async function readListenOptions(
  options: ListenOptions,
  secrets: readonly unknown[],
): Promise<Listening> {
  const { port = 4000, static: folder, operations } = options;
  return {
    address: { host: hostOf(options), port, tls: await tlsOf(options) },
    open: options.open,
    staticFiles: folder === undefined ? undefined : staticFilesIn(folder, [...secrets, options.tlsKey]),
    operations:
      operations === undefined ? undefined : new OperationList(read("--operations", operations), operations),
  };
}

async function tlsOf({ tlsCert, tlsKey }: ListenOptions): Promise<Tls | undefined> {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined)
    throw badInput("TLS needs both --tls-cert and --tls-key.");
  const tls = { cert: read("--tls-cert", tlsCert), key: read("--tls-key", tlsKey) };
  const { createPrivateKey, X509Certificate } = await import("node:crypto");
  let cause = "The key is not the certificate's";
  try {
    if (new X509Certificate(tls.cert).checkPrivateKey(createPrivateKey(tls.key))) return tls;
  } catch {
    cause = "They must be a certificate and a key with no passphrase, both in PEM";
  }
  throw badInput(`Cannot serve TLS with --tls-cert ${tlsCert} and --tls-key ${tlsKey}. ${cause}.`);
}

function staticFilesIn(folder: string, secrets: readonly unknown[]): StaticFiles {
  if (folder === APP_STATIC) return appFiles();
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw badInput(`--static takes a folder, and ${folder} is not one.`);
  for (const path of secrets) {
    if (typeof path !== "string" || /^(:memory:$|built-in:|postgres(ql)?:\/\/)/.test(path)) continue;
    if (isServed(realpathSync(folder), realPathOf(resolve(path))))
      throw badInput(
        `--static ${folder} would let anyone download ${path}. Give the front end a folder of its own.`,
      );
  }
  return folderFiles(resolve(folder));
}

/** Of a file that may not be there yet. */
function realPathOf(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path));
}

function read(option: string, path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    throw badInput(`${option} cannot read ${path}: ${(error as Error).message}`);
  }
}
