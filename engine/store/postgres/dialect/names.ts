import { identifier, type Sql } from "../../../sql/sql.ts";

const MAX_BYTES = 63;
/** The columns that every table has already, and the prefix of the catalog's tables, which would hide ours. */
const RESERVED = /^(tableoid|xmin|xmax|cmin|cmax|ctid)$|^pg_/;

const encoder = new TextEncoder();

/**
 * The name under which PostgreSQL keeps a table, a column or an index. It would cut a long name short in silence,
 * so one that is too long, or reserved, ends in a hash of the whole. Existing databases depend on this spelling.
 */
export function fittedName(name: string): string {
  const bytes = encoder.encode(name);
  if (bytes.length <= MAX_BYTES && !RESERVED.test(name)) return name;
  const suffix = `_${hashOf(bytes)}`;
  const { read } = encoder.encodeInto(name, new Uint8Array(MAX_BYTES - suffix.length));
  return name.slice(0, read) + suffix;
}

export function nameOf(name: string): Sql {
  return identifier(fittedName(name));
}

/** FNV-1a, in eight hexadecimal digits. */
function hashOf(bytes: Uint8Array): string {
  const hash = bytes.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return (hash >>> 0).toString(16).padStart(8, "0");
}
