import type { Entries } from "../../base/is-object.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import type { Session } from "../../store/session.ts";
import { CREDENTIALS, putCredential, readCredentials } from "./credentials.ts";
import type { Subject } from "./import/row-file.ts";
import { COUNTERS, raiseCounter, readCounters } from "./key-counters.ts";
import { located, type Place } from "./load/place.ts";

/** Rows of a data file that belong to no type: the engine's own. */
interface OwnRows {
  readonly subject: Subject;
  /** In pages. */
  read(runtime: Runtime, session: Session): AsyncIterable<readonly Entries[]>;
  put(unit: UnitOfWork, row: Entries): Promise<void>;
}

export const OWN_ROWS: readonly OwnRows[] = [
  {
    subject: COUNTERS,
    async *read({ store, model }, session) {
      yield (await readCounters(session, store.dialect, model)).map(([type, last]) => ({ type, last }));
    },
    put: raiseCounter,
  },
  { subject: CREDENTIALS, read: readCredentials, put: putCredential },
];

/** Takes in one row. A refusal says where it stands. */
export async function putOwnRow(own: OwnRows, unit: UnitOfWork, row: Entries, place: Place): Promise<void> {
  try {
    await own.put(unit, row);
  } catch (error) {
    throw located(error, place);
  }
}

export function ownRowsNamed(name: string): OwnRows | undefined {
  return OWN_ROWS.find(({ subject }) => subject.name === name);
}
