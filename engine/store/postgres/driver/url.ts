import { badInput } from "../../../base/engine-error.ts";
import { takeTls, type Tls } from "./tls.ts";

/** Stands in for the hosts while the rest is parsed, since `URL` takes neither several nor none. */
const NO_HOST = "no-host.invalid";

/** One server of a URL, and how to reach it. */
export interface Target {
  /** Such as `db.example:5432/app`, with no password. */
  readonly address: string;
  /** What is left of the URL for `pg` to read. */
  readonly connectionString: string;
  /** The ways to try, in order. */
  readonly tls: readonly Tls[];
  readonly settings: Readonly<Record<string, string>>;
  /** The schema that the URL names as Prisma does, unless it also sets a `search_path`. */
  readonly schema: string | undefined;
  /** Whether the URL says that this is a pooler. One is also found out on connecting. */
  readonly pooled: boolean;
  readonly poolSize: number | undefined;
  readonly connectTimeout: number | undefined;
}

/** Reads a URL as psql, Prisma and hosts write them. It gives a target for each of its hosts. */
export function targetsOf(text: string): Target[] {
  // At the sight of a lone %, `pg` encodes the whole URL again.
  const whole = text.trim().replace(/%(?![\da-f]{2})/gi, "%25");
  const [, start, hosts = "", rest] = /^(postgres(?:ql)?:\/\/(?:[^/?#]*@)?)([^/?#]*)(.*)$/s.exec(whole) ?? [];
  if (!start) throw malformed();
  const url = new URL(`${start}${NO_HOST}${rest}`);
  const take = (name: string): string | undefined => {
    const value = url.searchParams.getAll(name).at(-1);
    url.searchParams.delete(name);
    return value || undefined;
  };

  const { settings, others } = readOptions(take("options") ?? process.env.PGOPTIONS ?? "");
  if (others) url.searchParams.set("options", others);
  const schema = take("schema");
  const database = take("dbname");
  if (database) url.pathname = `/${database}`;
  const seconds = count(take("connect_timeout"), "connect_timeout");
  const common = {
    settings,
    schema: settings.search_path === undefined ? schema : undefined,
    tls: takeTls(take, url.searchParams.get("sslnegotiation") === "direct"),
    pooled: take("pgbouncer") === "true",
    poolSize: count(take("connection_limit"), "connection_limit"),
    connectTimeout: seconds && seconds * 1000,
  };

  return placesOf(hosts, take("host"), take("port")).map(({ host, port }) => {
    const own = new URL(url);
    if (host) own.searchParams.set("host", host);
    if (port) own.searchParams.set("port", port);
    const name = host.includes(":") ? `[${host}]` : host;
    return {
      ...common,
      address: `${name}${port && `:${port}`}${url.pathname}`,
      connectionString: own.href.replace(new RegExp(`${NO_HOST}/?`), "/"),
    };
  });
}

/** The parameters `host` and `port` take the place of those before the path. */
function placesOf(written: string, hosts?: string, ports?: string): { host: string; port: string }[] {
  const places = written.split(",").map((place) => {
    const [, bracketed, plain, port = ""] = /^(?:\[(.*)\]|([^:]*))(?::(\d*))?$/.exec(place) ?? [];
    if (bracketed === undefined && plain === undefined) throw malformed();
    return { host: bracketed ?? decodeURIComponent(plain!), port };
  });
  const numbers = ports?.split(",") ?? places.map(({ port }) => port);
  if (numbers.some((port) => !/^\d*$/.test(port) || Number(port) > 65_535)) throw malformed();
  const names = hosts?.split(",") ?? places.map(({ host }) => host);
  if (numbers.length > 1 && numbers.length !== names.length)
    throw badInput("The PostgreSQL URL must give one port, or one for each host.");
  return names.map((host, index) => ({ host, port: numbers[index] ?? numbers[0]! }));
}

/**
 * Poolers refuse or drop start-up options, so the engine makes the settings among them itself. The others, such
 * as `endpoint=…` and `--cluster=…`, are for a host's proxy.
 */
function readOptions(options: string): { settings: Record<string, string>; others: string } {
  const settings: Record<string, string> = {};
  const others = options.replace(
    /(?<!\S)(?:-c\s*|--(?!cluster=))([\w.-]+)=((?:\\.|\S)*)/g,
    (_, name: string, value: string) => {
      settings[name.toLowerCase().replaceAll("-", "_")] = value.replace(/\\(.)/g, "$1");
      return "";
    },
  );
  return { settings, others: others.trim() };
}

function count(text: string | undefined, name: string): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text)) throw badInput(`${name} in the PostgreSQL URL must be a whole number.`);
  return Number(text);
}

function malformed(): Error {
  return badInput(
    "A PostgreSQL URL looks like postgres://user:password@host:5432/database. Percent-encode any / # ? or @ in the password.",
  );
}
