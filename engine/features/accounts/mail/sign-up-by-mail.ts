import { EngineError } from "../../../base/engine-error.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { assign } from "../../../execute/write/tables.ts";
import { settle, transact } from "../../../execute/write/transact.ts";
import { accountByEmail, type Account } from "../account.ts";
import { queueMail } from "./queue-mail.ts";

class Undo extends Error {}

/**
 * Signs up under `requireVerified`, where only the mail says whether the address was free. If it is taken, the account
 * is made all the same and then undone, so that hooks and the other fields give the same errors in about the same time.
 */
export async function signUpByMail(
  unit: UnitOfWork,
  to: string,
  enrol: (unit: UnitOfWork) => Promise<Account>,
): Promise<void> {
  const { type, email } = unit.execution.runtime.model.accounts!;
  const holder = await accountByEmail(unit, to);
  const { beforeAnswer } = unit;
  try {
    const account = await transact(unit.execution, async (inner) => {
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
    await queueMail(unit, { kind: "verifyEmail", to: account.email });
  } catch (error) {
    if (!(error instanceof Undo || isTakenEmail(error, type.name))) throw error;
    // No claim has changed after all, so the answer need not wait for other engines, which would show in its time.
    unit.beforeAnswer = beforeAnswer;
    await queueMail(unit, { kind: "emailTaken", to });
  }
}

/** By an account in the bin, or as a hook has spelt it. */
function isTakenEmail(error: unknown, typeName: string): boolean {
  if (!(error instanceof EngineError)) return false;
  const { code, type, fields } = error.extensions;
  return code === "UNIQUE_VIOLATION" && type === typeName && String(fields) === "email";
}
