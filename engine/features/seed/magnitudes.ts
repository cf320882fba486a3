import type { Storage } from "../../../schema/model.ts";
import { isTemporal, timeAs } from "../../../schema/scalars/storages.ts";

// Numbers, days, instants and times of day all lie on a line. On it, the last three are milliseconds.

export function magnitudeOf(value: unknown, storage: Storage): number {
  if (!isTemporal(storage)) return Number(value);
  return Date.parse(storage === "time" ? `1970-01-01T${String(value)}Z` : String(value));
}

/** The value at a point of the line, as the API spells it. */
export function valueAt(magnitude: number, storage: Storage): unknown {
  if (isTemporal(storage)) {
    const iso = new Date(magnitude).toJSON() ?? "";
    return timeAs(storage, iso);
  }
  if (storage === "integer") return Math.round(magnitude);
  if (storage === "real") return magnitude;
  if (storage === "decimal") return String(Number(magnitude.toFixed(6)));
  return String(Math.round(magnitude)).padStart(storage === "text" ? 10 : 0, "0");
}
