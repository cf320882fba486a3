import { EngineError } from "../../../base/engine-error.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { assign } from "../../../execute/write/tables.ts";
import { settle, transact } from "../../../execute/write/transact.ts";
import { accountByEmail, type Account } from "../account.ts";
import { queueMail } from "./queue-mail.ts";

class Undo extends Error {}

type Enrol = (unit: UnitOfWork) => Promise<Account>;

/** Signs up under `requireVerified`, where only the mail says whether the address was free. */
export async function signUpByMail(unit: UnitOfWork, to: string, enrol: Enrol): Promise<void> {
  const account = await enrolUnlessTaken(unit, to, enrol);
  await queueMail(unit, account ? { kind: "verifyEmail", to: account.email } : { kind: "emailTaken", to });
}

/**
 * Undefined if the address is taken. The account is then made all the same and undone, so that hooks and the other
 * fields give the same errors in about the same time.
 */
export async function enrolUnlessTaken(
  unit: UnitOfWork,
  to: string,
  enrol: Enrol,
): Promise<Account | undefined> {
  const { type, email } = unit.execution.runtime.model.accounts!;
  const holder = await accountByEmail(unit, to);
  const { beforeAnswer } = unit;
  try {
    return await transact(unit.execution, async (inner) => {
      if (holder)
        await assign(
          inner,
          type,
          [holder.key],
          new Map([[email.column, `${crypto.randomUUID()}@example.invalid`]]),
        );
      const made = await enrol(inner);
      await settle(inner);
      if (holder) throw new Undo();
      return made;
    });
  } catch (error) {
    if (!(error instanceof Undo || isTakenEmail(error, type.name))) throw error;
    // No claim has changed after all, so the answer need not wait for other engines, which would show in its time.
    unit.beforeAnswer = beforeAnswer;
    return undefined;
  }
}

/** By an account in the bin, or as a hook has spelt it. */
function isTakenEmail(error: unknown, typeName: string): boolean {
  if (!(error instanceof EngineError)) return false;
  const { code, type, fields } = error.extensions;
  return code === "UNIQUE_VIOLATION" && type === typeName && String(fields) === "email";
}
