import { EngineError } from "../../base/engine-error.ts";
import { sha256 } from "../../base/sha256.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { issueCode, takeCode } from "./codes.ts";
import { newSecret } from "./secrets.ts";
import { storedKey } from "./state.ts";

// A ticket carries the state of a login from its first step to its second. The caller holds it, encrypted, so any
// engine on the database can finish what another began, and a stranger who only begins logins stores nothing.

export const TICKET_LIFE_MS = 10 * 60_000;

const [ALGORITHM, ENCRYPTION] = ["dir", "A256GCM"];

export type Ticket<Data> = Data & { readonly id: string; readonly expires: number };

export async function sealTicket(runtime: Runtime, purpose: string, data: object): Promise<string> {
  const { CompactEncrypt } = await import("jose");
  const ticket = { ...data, id: newSecret(), expires: runtime.clock.now() + TICKET_LIFE_MS };
  return new CompactEncrypt(new TextEncoder().encode(JSON.stringify(ticket)))
    .setProtectedHeader({ alg: ALGORITHM, enc: ENCRYPTION })
    .encrypt(await keyFor(runtime, purpose));
}

/** Throws for one that is too old, or that was not made for this purpose on this database. */
export async function openTicket<Data>(
  runtime: Runtime,
  purpose: string,
  text: string,
): Promise<Ticket<Data>> {
  const [{ compactDecrypt }, key] = await Promise.all([import("jose"), keyFor(runtime, purpose)]);
  const accepted = { keyManagementAlgorithms: [ALGORITHM], contentEncryptionAlgorithms: [ENCRYPTION] };
  const opened = await compactDecrypt(text, key, accepted).catch(() => undefined);
  const ticket = opened && (JSON.parse(new TextDecoder().decode(opened.plaintext)) as Ticket<Data>);
  if (!ticket || ticket.expires <= runtime.clock.now()) throw startAgain();
  return ticket;
}

/** Uses a ticket up, along with the transaction. The note of that outlasts the ticket, since engines' clocks differ. */
export async function spendTicket(unit: UnitOfWork, { id, expires }: Ticket<unknown>): Promise<void> {
  const left = expires - unit.execution.runtime.clock.now();
  if (left <= 0 || (await takeCode(unit, "spent ticket", id))) throw startAgain();
  await issueCode(unit, { purpose: "spent ticket", code: id, lifeMs: left + TICKET_LIFE_MS });
}

export function startAgain(): EngineError {
  return new EngineError("UNAUTHENTICATED", "This attempt is used, too old or someone else's. Start again.");
}

async function keyFor(runtime: Runtime, purpose: string): Promise<Uint8Array> {
  return sha256(`${purpose} ${await storedKey(runtime)}`);
}
