import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { bound, identifier, sql } from "../../../sql/sql.ts";
import type { Session } from "../../../store/session.ts";
import { putRow, TABLES } from "../tables.ts";
import type { Profile } from "./presets.ts";

// An identity is a person at a provider, linked to an account. An account has at most one at each provider.

const IDENTITIES = identifier(TABLES.identities.name);

export interface Identity {
  readonly id: string;
  readonly account: string;
  readonly provider: string;
  readonly email: string | null;
  readonly created: number;
}

/** It holds the issuer and not the provider's name, which could later be given to another issuer. */
export function identityId({ issuer, subject }: Profile): string {
  return `${issuer} ${subject}`;
}

/** Oldest first. */
export async function findIdentities(
  session: Session,
  by: "id" | "account",
  value: string,
): Promise<Identity[]> {
  const rows = await session.rows(
    sql`select id, account, provider, email, created from ${IDENTITIES} where ${identifier(by)} = ${bound(value)} order by created, id`,
  );
  return rows.map(
    ([id, account, provider, email, created]) =>
      ({ id, account, provider, email, created: Number(created) }) as Identity,
  );
}

export async function putIdentity({ transaction }: UnitOfWork, identity: Identity): Promise<void> {
  await transaction.run(putRow(TABLES.identities, { ...identity }));
}

export async function deleteIdentity({ transaction }: UnitOfWork, id: string): Promise<void> {
  await transaction.run(sql`delete from ${IDENTITIES} where id = ${bound(id)}`);
}
