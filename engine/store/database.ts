import type { Model } from "../../schema/model.ts";
import type { DatabaseKey } from "../base/database-key.ts";
import type { Store } from "./store.ts";

/** The database that `--db` names, before it is opened. Each method connects for as long as it needs to. */
export interface Database {
  /** Opens it, ready for the model. Its tables are created or migrated, unless that would lose values. */
  open(model: Model): Promise<Store>;
  /** What the migrate command does. */
  migrate(model: Model, flags: MigrateFlags): Promise<MigrationReport>;
  /** The schema that it was built from, or else one printed from its tables. */
  introspect(purpose: Purpose): Promise<SchemaFile[]>;
  /** Writes a consistent copy to a new file. */
  backUp(target: string): Promise<void>;
  /** Puts it under another key, or with none decrypts it. */
  rekey(key: DatabaseKey | undefined): Promise<void>;
  /** Throws a `SchemaError` for each `sql:` expression that it would refuse. It changes nothing. */
  checkSql(model: Model): Promise<void>;
  /** Whether opening it would make a new file. */
  isMissing(): Promise<boolean>;
}

/**
 * What a schema is made from tables for. One to `print` is the best that this version can write. One to `serve` is an API
 * that programs rely on with no file to pin it, so its names, keys and scalars change only to correct a wrong result.
 */
export type Purpose = "print" | "serve";

export interface MigrateFlags {
  readonly dryRun?: boolean | undefined;
  readonly allowDataLoss?: boolean | undefined;
}

export interface MigrationReport {
  /** What was done, or on a dry run what would be, in plain words. */
  readonly steps: readonly string[];
  readonly losses: readonly string[];
  /** Where the database as it was can be found. */
  readonly backup?: string | undefined;
}

/** A file of the schema that a database was last opened with. It lets the database be served on its own. */
export interface SchemaFile {
  readonly name: string;
  readonly body: string;
  /** In a schema that was printed from tables: a sentence for each table or column that cannot be served. */
  readonly leftOut?: readonly string[];
}
