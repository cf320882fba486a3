import pg from "pg";
import { badInput, EngineError } from "../../../base/engine-error.ts";
import { limitExceeded, tooComplex, type Budget } from "../../../base/limits.ts";
import { outOfKeys } from "../../../base/out-of-keys.ts";
import { PastInt, Violation } from "../../session.ts";
import { TOO_LARGE } from "../dialect/checkpoint.ts";

/** A failure that says nothing against the work itself. */
export class Retryable extends EngineError {}

/** The connection is of no more use. Another may work. */
export class Disconnected extends Retryable {
  constructor(message = "The database cannot be reached. Nothing was stored. Try again in a moment.") {
    super("UNAVAILABLE", message);
  }
}

/** PostgreSQL asks for the transaction to be run again. */
export class Contended extends Retryable {
  constructor() {
    super(
      "UNAVAILABLE",
      "Another transaction changed the same rows meanwhile. Nothing was stored. Try again.",
    );
  }
}

/** A failure of a statement that another transaction may have caused. */
export type Refusal = "locked" | "duplicate";

export function refusalOf({ code }: NodeJS.ErrnoException): Refusal | undefined {
  return code === "55P03" ? "locked" : code === "23505" ? "duplicate" : undefined;
}

/** Whether the server itself said that it is shutting down, or takes no writes. A pooler's word is not as sure. */
export function isServersRefusal({ code = "" }: NodeJS.ErrnoException): boolean {
  return code.startsWith("57P") || code === "25006";
}

/** Whether a connection failed because the server, or its pooler, has as many as it takes. */
export function isServerFull(error: unknown): boolean {
  const { cause } = error as Error;
  return (
    cause instanceof pg.DatabaseError &&
    (cause.code === "53300" || /no more connections allowed|max clients/i.test(cause.message))
  );
}

/** Gives the schema's names for what PostgreSQL names in an error. */
export interface Naming {
  columnsOfIndex(index: string): readonly string[];
  columnNamed(column: string): string;
}

const LOCKED =
  "The database is locked by another program. Nothing was stored. Try again once it has finished.";

export function locked(): EngineError {
  return new EngineError("UNAVAILABLE", LOCKED);
}

const SCHEMA_CHANGED =
  "The database lacks a table or a column of this engine's schema. If another engine has migrated it, restart this one with the new schema.";

/** By SQLSTATE, or by its first two characters. */
const UNAVAILABLE: Record<string, string> = {
  "42501": "The database's user lacks a privilege that this needs. Nothing was stored.",
  "42703": SCHEMA_CHANGED,
  "42P01": SCHEMA_CHANGED,
  "53100": "The database's disk is full. Nothing was stored. Free some space and try again.",
  "53": "The database is out of memory or connections. Nothing was stored. Try again in a moment.",
  "55P03": LOCKED,
  "57014": "The database's administrator stopped the operation. Nothing was stored.",
  "58": "The database could not read or write its disk. Nothing was stored.",
};

/** Puts an error of PostgreSQL in the engine's terms. One that has no such meaning is returned as it is. */
export function translatePostgresError(error: Error, naming: Naming, budget?: Budget): Error {
  const translated =
    error instanceof pg.DatabaseError ? meaningOf(error, naming, budget) : new Disconnected();
  return translated ? Object.assign(translated, { cause: error }) : error;
}

function meaningOf(error: pg.DatabaseError, naming: Naming, budget: Budget | undefined): Error | undefined {
  const { code = "", message } = error;
  const family = code.slice(0, 2);

  // A server that refuses writes has become a standby, and the primary is elsewhere.
  if (code.startsWith("57P") || family === "08" || code === "25006" || error.severity === "FATAL")
    return new Disconnected();
  if (code === "40001" || code === "40P01") return new Contended();
  // A table that counts a key waits for the turn, which the work can take before its snapshot when it runs again.
  if (code === "55P03" && error.where?.includes("pg_advisory_xact_lock")) return new Contended();
  if (budget && code === "57014" && Date.now() >= budget.deadline)
    return limitExceeded(budget.limits, "timeout");
  if (budget && code === "22P02" && message.includes(TOO_LARGE))
    return limitExceeded(budget.limits, "maxResponse");
  if (family === "23" || code === "P0001") return violationOf(error, naming);
  if (code === "428C9") return badInput("The database makes this value itself. Leave the field out.");
  if (family === "54") return pastLimit(error);
  const counting = code === "22003" ? /"next key of (.*?)"\(\)/.exec(error.where ?? "") : null;
  if (counting) return outOfKeys(counting[1]!, "BigInt");
  if (code === "22003" && error.routine === "int84")
    return new PastInt("BAD_USER_INPUT", `A value ${DATA_FAULTS[code]}.`);
  if (family === "22") {
    // The server's own message may quote a stored value.
    const cause = DATA_FAULTS[code] ?? "is not one that its column or its expression can take";
    return badInput(`A value ${cause}.`);
  }
  const unavailable = UNAVAILABLE[code] ?? UNAVAILABLE[family];
  return unavailable ? new EngineError("UNAVAILABLE", unavailable) : undefined;
}

const DATA_FAULTS: Record<string, string> = {
  "22001": "is too long for its column",
  "22003": "is out of its column's range",
  "2200H": "cannot be counted, since its sequence has given its last number",
  "22012": "makes an expression of the schema divide by zero",
};

function violationOf({ code, constraint = "", column = "" }: pg.DatabaseError, naming: Naming): Violation {
  if (code === "23505") return new Violation("unique", naming.columnsOfIndex(constraint));
  if (code === "23502") return new Violation("required", [naming.columnNamed(column)]);
  if (code === "23503" || code === "23001") return new Violation("reference", []);
  return new Violation("check", [constraint]);
}

function pastLimit({ code, routine = "", constraint }: pg.DatabaseError): EngineError {
  if (constraint !== undefined || /index_form_tuple|tsvector/.test(routine)) {
    return new EngineError(
      "LIMIT_EXCEEDED",
      "A value is too long for its index. On PostgreSQL a key, a unique or an indexed field holds about 2,700 bytes.",
    );
  }
  return code === "54000"
    ? new EngineError(
        "LIMIT_EXCEEDED",
        "The response is too large to build (--max-response). Ask for fewer rows.",
      )
    : tooComplex();
}
