import { badInput } from "../../base/engine-error.ts";

const SHORTEST = 8;
const LONGEST = 256;

/** Throws for a password that an account must not be given. */
export async function checkPassword(password: string, email: string): Promise<void> {
  const where = { fields: ["password"] };
  if (isTooLong(password) || [...password].length < SHORTEST)
    throw badInput(`A password must have ${SHORTEST} to ${LONGEST} characters.`, where);

  // A password is hashed in this form, so a wide `ｐａｓｓｗｏｒｄ` is no better than the plain one.
  const plain = password.normalize("NFKC").toLowerCase();
  const address = email.toLowerCase();
  if (plain === address || plain === address.slice(0, address.lastIndexOf("@")))
    throw badInput("A password cannot be the email, or the name in it.", where);
  if (await isCommon(plain))
    throw badInput("This password is too common. Choose another, such as a few unrelated words.", where);
}

export function isTooLong(password: string): boolean {
  // A character takes at most two units, so a huge text is never split up.
  return password.length > 2 * LONGEST || [...password].length > LONGEST;
}

/** The list leaves out repeats such as `abababab`, so those are judged by a pattern. */
async function isCommon(plain: string): Promise<boolean> {
  const { dictionary } = await import("@zxcvbn-ts/language-common");
  return /^(.{1,4})\1+$/su.test(plain) || dictionary["passwords-common"].includes(plain);
}
