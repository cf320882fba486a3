import { joined, literal, sql, type Sql } from "../../../sql/sql.ts";
import { BYTES_MADE } from "../dialect/checkpoint.ts";

export type Settings = Readonly<Record<string, string | number>>;

/** What the dialect's statements count on. */
const REQUIRED: Settings = {
  timezone: "UTC",
  datestyle: "ISO,YMD",
  extra_float_digits: 1,
  standard_conforming_strings: "on",
  statement_timeout: 0,
  [BYTES_MADE]: 0,
};

/** The `options` of a URL override these. */
const DEFAULTS: Settings = {
  default_transaction_isolation: "read committed",
  // Planning or compiling one of these statements takes far longer than running it.
  plan_cache_mode: "force_generic_plan",
  jit: "off",
  // The default is a spinning disk's, and has each parent's few rows fetched and sorted, not read off their index.
  random_page_cost: 1.1,
  // A negated set that does not fit in this is searched once for each row.
  work_mem: "32MB",
  lock_timeout: 8000,
  client_min_messages: "error",
  // An engine that has frozen, or whose machine has died, must not keep its locks.
  idle_in_transaction_session_timeout: 25_000,
  tcp_user_timeout: 25_000,
  tcp_keepalives_idle: 10,
  tcp_keepalives_interval: 5,
  tcp_keepalives_count: 3,
};

export function sessionSettings(own: Settings): Settings {
  return { ...DEFAULTS, ...own, ...REQUIRED };
}

/** The calls that make settings. Where `local` is true, they last until the transaction ends. */
export function setting(settings: Settings, local: Sql = sql`true`): Sql {
  return joined(
    Object.entries(settings).map(
      ([name, value]) => sql`set_config(${literal(name)}, ${literal(String(value))}, ${local})`,
    ),
  );
}
