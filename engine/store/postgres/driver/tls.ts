import { readFileSync } from "node:fs";
import tls, { type ConnectionOptions } from "node:tls";
import { badInput } from "../../../base/engine-error.ts";

/** False for a connection in plain text. */
export type Tls = ConnectionOptions | false;

const SSL_MODES: Record<string, string> = { true: "require", 1: "require", false: "disable", 0: "disable" };
const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)|CERT_UNTRUSTED/;

/** Takes a URL's parameters for TLS, and gives the ways to connect, in the order in which to try them. */
export function takeTls(take: (name: string) => string | undefined, direct: boolean): Tls[] {
  const read = (name: string, path = take(name)): string | undefined => {
    try {
      return path && readFileSync(path, "utf8");
    } catch (error) {
      throw badInput(`${name} in the PostgreSQL URL cannot be read: ${(error as Error).message}.`);
    }
  };
  const root = take("sslrootcert") ?? process.env.PGSSLROOTCERT;
  const ca = root === "system" ? systemRoots() : read("sslrootcert", root);
  const [cert, key, passphrase] = [read("sslcert"), read("sslkey"), take("sslpassword")];
  const verified: ConnectionOptions = { ca, cert, key, passphrase };
  const unverified = { ...verified, rejectUnauthorized: false };
  const anyName = { ...verified, checkServerIdentity: () => undefined };
  const ownRoot = ca !== undefined && root !== "system";

  const ssl = take("ssl");
  const implied = root || cert || key ? "require" : ssl && (SSL_MODES[ssl] ?? ssl);
  const mode = take("sslmode") ?? implied ?? process.env.PGSSLMODE;
  const asLibpq = take("uselibpqcompat") === "true";
  const modes: Record<string, Tls[]> = {
    disable: [false],
    allow: [false, unverified],
    prefer: [ca ? verified : unverified, false],
    "no-verify": [unverified],
    require: [!asLibpq || root === "system" ? verified : ownRoot ? anyName : unverified],
    // Anyone can have a certificate from a public authority, so with those the name must be checked too.
    "verify-ca": [ownRoot ? anyName : verified],
    "verify-full": [verified],
  };
  const chosen = mode || (direct ? "require" : "disable");
  if (!Object.hasOwn(modes, chosen))
    throw badInput(`sslmode=${chosen} is not known. Use one of ${Object.keys(modes).join(", ")}.`);
  return modes[chosen]!;
}

/** Whether a failure to connect may be mended by trying with TLS, or without. */
export function dependsOnTls({ code, message }: NodeJS.ErrnoException): boolean {
  return code === "28000" || /SSL|TLS/.test(message);
}

/** What to change in the URL, where a connection failed over TLS. */
export function tlsFix({ code = "", message }: NodeJS.ErrnoException): string | undefined {
  if (UNTRUSTED.test(code))
    return "Add sslrootcert=FILE with your host's CA certificate to the URL, or use sslmode=no-verify to encrypt without verifying.";
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID")
    return "Use the host name that the certificate has, or sslmode=verify-ca with sslrootcert=FILE.";
  if (message.includes("does not support SSL")) return "Turn on TLS there, or use sslmode=prefer.";
  if (/no encryption|SSL.* required|insecure/.test(message)) return "Add sslmode=require to the URL.";
  return undefined;
}

/** Node reads the system's own store from version 22.15. */
function systemRoots(): string[] {
  return "getCACertificates" in tls
    ? [...tls.getCACertificates("system"), ...tls.getCACertificates()]
    : [...(tls as typeof import("node:tls")).rootCertificates];
}
