import { sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";

/** A program or a library that makes databases, and how it stores what SQLite has no type for. */
export interface Program {
  readonly name: string;
  /** Whether a database is its work, from the names and the definitions of its tables. */
  readonly made: (tables: ReadonlyMap<string, string>) => boolean;
  readonly datetime?: string;
  readonly time?: string;
  /** Whether it keeps a UUID in a `char(32)`. */
  readonly uuidDigits?: boolean;
  /** Whether it declares times and Booleans as integers, so that only names, defaults and values show them. */
  readonly onlyIntegers?: boolean;
}

const has =
  (...names: string[]): Program["made"] =>
  (tables) =>
    names.every((name) => tables.has(name));

const PROGRAMS: readonly Program[] = [
  {
    name: "Django",
    made: has("django_migrations"),
    datetime: "yyyy-MM-dd HH:mm:ss[.SSSSSS]",
    time: "HH:mm:ss[.SSSSSS]",
    uuidDigits: true,
  },
  {
    name: "Rails",
    made: has("ar_internal_metadata"),
    datetime: "yyyy-MM-dd HH:mm:ss[.SSSSSS]",
    time: "2000-01-01 HH:mm:ss[.SSSSSS]",
  },
  { name: "Prisma", made: has("_prisma_migrations"), datetime: "milliseconds" },
  { name: "Drizzle", made: has("__drizzle_migrations"), onlyIntegers: true },
  { name: "Room", made: has("room_master_table"), datetime: "milliseconds", onlyIntegers: true },
  {
    name: "Core Data",
    made: has("Z_METADATA", "Z_PRIMARYKEY"),
    datetime: "fractional seconds since 2001-01-01",
  },
  {
    name: "SQLAlchemy",
    // Without Alembic, its mark is its layout: a space after each comma, and a tab before each column.
    made: (tables) =>
      tables.has("alembic_version") ||
      [...tables.values()].some((text) => text.includes(", \n\tPRIMARY KEY (")),
    datetime: "yyyy-MM-dd HH:mm:ss.SSSSSS",
    time: "HH:mm:ss.SSSSSS",
    uuidDigits: true,
  },
];

export function programOf(connection: Connection): Program | undefined {
  const tables = new Map(
    connection.rows(sql`select name, sql from sqlite_schema where type = 'table'`) as [string, string][],
  );
  return PROGRAMS.find(({ made }) => made(tables));
}
