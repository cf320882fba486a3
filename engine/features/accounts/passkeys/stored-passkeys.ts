import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { bound, identifier, sql } from "../../../sql/sql.ts";
import type { Session } from "../../../store/session.ts";
import { putRow, TABLES } from "../tables.ts";
import type { PublicKey } from "./ceremonies.ts";

const PASSKEYS = identifier(TABLES.passkeys.name);

export interface Passkey extends PublicKey {
  readonly account: string;
  /** What the authenticator knows the account by. */
  readonly handle: string;
  readonly name: string | null;
  readonly created: number;
  readonly used: number | null;
}

/** Oldest first. */
export async function findPasskeys(
  session: Session,
  by: "id" | "account",
  value: string,
): Promise<Passkey[]> {
  const rows = await session.rows(
    sql`select id, account, handle, name, public_key, transports, counter, created, used from ${PASSKEYS} where ${identifier(by)} = ${bound(value)} order by created, id`,
  );
  return rows.map(([id, account, handle, name, publicKey, transports, counter, created, used]) => ({
    ...({ id, account, handle, name, publicKey } as Passkey),
    transports: (transports as string).split(" ").filter(Boolean),
    counter: Number(counter),
    created: Number(created),
    used: used === null ? null : Number(used),
  }));
}

export async function putPasskey(
  unit: UnitOfWork,
  { publicKey, transports, ...rest }: Passkey,
): Promise<void> {
  await unit.transaction.run(
    putRow(TABLES.passkeys, { ...rest, public_key: publicKey, transports: transports.join(" ") }),
  );
}

export async function deletePasskey({ transaction }: UnitOfWork, id: string): Promise<void> {
  await transaction.run(sql`delete from ${PASSKEYS} where id = ${bound(id)}`);
}
