import { EngineError, unavailable } from "../../../base/engine-error.ts";
import { tooComplex } from "../../../base/limits.ts";
import { outage } from "../../../base/outage.ts";
import { Violation } from "../../session.ts";

export class Locked extends EngineError {
  constructor() {
    super(
      "UNAVAILABLE",
      "The database is locked by another program. Nothing was stored. Try again once it has finished.",
    );
  }
}

const NOT_A_DATABASE =
  "The file is not an SQLite database. Check the path. If it is encrypted, give its key: --key-file, ENGINE_KEY or the library's `key`.";

export function notADatabase(): EngineError {
  return unavailable(NOT_A_DATABASE);
}

const UNAVAILABLE: Record<string, string> = {
  SQLITE_FULL: "The disk is full. Nothing was stored. Free some space and try again.",
  SQLITE_IOERR: "The disk could not be read or written; it may be full. Nothing was stored.",
  SQLITE_READONLY: "The database or its folder is read-only. Make both writable, or use --read-only.",
  SQLITE_CANTOPEN: "The database cannot be opened. Check that its folder exists and is writable.",
  SQLITE_CORRUPT: "The database is damaged. Restore a backup, or try the sqlite3 shell's .recover on a copy.",
  SQLITE_NOTADB: NOT_A_DATABASE,
};

/** SQLite gives one code to all its limits. Other messages may quote a name or a value, so only the start counts. */
const LIMITS: readonly (readonly [start: RegExp, message: string])[] = [
  [
    /^LIKE or GLOB pattern too complex/,
    "A `like` pattern is too long: SQLite takes about 50,000 bytes. Use `contains`, `startsWith` or `eq`.",
  ],
  [
    /^(too many levels of trigger recursion|triggers nested too deep)/,
    "The database's own triggers or cascades go more than 1,000 levels deep. Nothing was stored. Start from the far end of the chain.",
  ],
  [
    /^(too many |at most \d+ tables|Recursion limit|(fts5:? )?(expression tree is too large|parser stack overflow)|VIEWs and\/or subqueries nested)/i,
    tooComplex().message,
  ],
];

const MISSING = /^(?:no such function: (\w+)|unknown function: (\w+)\(\)|no such collation sequence: (.+))/;

/** `SQLITE_PROTOCOL` is a race for the log's lock, lost many times over. */
const LOCKED = new Set(["SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_PROTOCOL"]);

/** Puts an error of SQLite in the engine's terms. One that has no such meaning is returned as it is. */
export function translateSqliteError(error: unknown): unknown {
  const { code, message } = error as { code?: unknown; message: string };
  if (error instanceof EngineError || typeof code !== "string" || !code.startsWith("SQLITE_")) return error;

  const family = code.split("_", 2).join("_");
  if (family === "SQLITE_CONSTRAINT") return violationOf(message);
  if (LOCKED.has(family)) return new Locked();
  if (family in UNAVAILABLE) return outage(UNAVAILABLE[family]!, `${code}: ${message}`);
  if (family === "SQLITE_TOOBIG" || family === "SQLITE_NOMEM") {
    return new EngineError(
      "LIMIT_EXCEEDED",
      "The response is too large to build (--max-response). Ask for fewer rows.",
    );
  }
  const missing = MISSING.exec(message);
  if (missing) return missingPart(missing[1] ?? missing[2], missing[3]);
  const limit = LIMITS.find(([start]) => start.test(message));
  return limit ? new EngineError("LIMIT_EXCEEDED", limit[1]) : error;
}

function missingPart(name: string | undefined, collation: string | undefined): EngineError {
  return unavailable(
    name
      ? `This needs the function ${name}(), which only the database's own program defines. Nothing was stored. The library takes it in its \`functions\` option.`
      : `This needs the collation ${collation}, which only the database's own program defines. Nothing was stored. Make this change with that program.`,
  );
}

function violationOf(message: string): Violation {
  const [, kind, subject = ""] =
    /(UNIQUE|CHECK|NOT NULL|FOREIGN KEY) constraint failed(?:: (.*))?/s.exec(message) ?? [];
  if (kind === "FOREIGN KEY") return new Violation("reference", []);
  if (kind === "CHECK" || kind === undefined) return new Violation("check", [subject]);

  const index = /^index '(.*)'$/s.exec(subject)?.[1];
  const names = index ? [index] : subject.split(", ").map((column) => column.slice(column.indexOf(".") + 1));
  return new Violation(kind === "UNIQUE" ? "unique" : "required", names);
}
