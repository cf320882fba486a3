import {
  generateAuthenticationOptions,
  generateRegistrationOptions,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
  type AuthenticationResponseJSON,
  type RegistrationResponseJSON,
} from "@simplewebauthn/server";
import { fromBase64, toBase64 } from "../../../base/base64.ts";

/** EdDSA, ES256 and RS256. The library's own list varies with Node's version, and engines must agree. */
const ALGORITHMS = [-8, -7, -257];
const TRANSPORTS = ["ble", "cable", "hybrid", "internal", "nfc", "smart-card", "usb"];
/** WebAuthn allows 1,023 bytes. */
const LONGEST_ID = 1364;

/** One exchange with an authenticator, on one page. */
export interface Ceremony {
  readonly challenge: string;
  readonly origin: string;
  /** The relying party's id: the domain that the passkey belongs to. */
  readonly domain: string;
  readonly timeout: number;
}

/** What is kept of an authenticator's key. */
export interface PublicKey {
  readonly id: string;
  /** In COSE, as base64. */
  readonly publicKey: string;
  readonly counter: number;
  readonly transports: string[];
}

/** A passkey stands in for a password, so the authenticator must itself check who is holding it. */
export function creationOptions(
  { challenge, domain, timeout }: Ceremony,
  user: { handle: string; email: string },
  existing: readonly Pick<PublicKey, "id" | "transports">[],
): Promise<object> {
  return generateRegistrationOptions({
    challenge,
    timeout,
    rpID: domain,
    rpName: domain,
    userID: new TextEncoder().encode(user.handle),
    userName: user.email,
    userDisplayName: user.email,
    excludeCredentials: existing.map(({ id, transports }) => ({ id, transports })),
    authenticatorSelection: { residentKey: "required", userVerification: "required" },
    supportedAlgorithmIDs: ALGORITHMS,
  });
}

/** They name no passkey, so they tell nothing of any account. */
export function requestOptions({ challenge, domain, timeout }: Ceremony): Promise<object> {
  return generateAuthenticationOptions({ challenge, timeout, rpID: domain, userVerification: "required" });
}

/** Throws an error that says what is wrong. */
export async function verifyCreation(ceremony: Ceremony, response: unknown): Promise<PublicKey> {
  const { registrationInfo } = await verifyRegistrationResponse({
    ...expected(ceremony),
    response: response as RegistrationResponseJSON,
    supportedAlgorithmIDs: ALGORITHMS,
  });
  if (!registrationInfo) throw new Error("Its attestation is not valid");
  const { id, publicKey, counter, transports } = registrationInfo.credential;
  if (id === "" || id.length > LONGEST_ID) throw new Error("Its id is empty or too long");
  return {
    id,
    publicKey: toBase64(publicKey),
    counter,
    transports: TRANSPORTS.filter((each) => Array.isArray(transports) && transports.includes(each)),
  };
}

/** Throws for a wrong answer. Gives the authenticator's count of signatures, for a transaction to judge. */
export async function verifyAssertion(
  ceremony: Ceremony,
  response: unknown,
  key: PublicKey,
): Promise<number> {
  const { verified, authenticationInfo } = await verifyAuthenticationResponse({
    ...expected(ceremony),
    response: response as AuthenticationResponseJSON,
    credential: { id: key.id, counter: 0, publicKey: Uint8Array.from(fromBase64(key.publicKey)) },
  });
  if (!verified) throw new Error("Its signature is not valid");
  return authenticationInfo.newCounter;
}

function expected({ challenge, origin, domain }: Ceremony) {
  return {
    expectedChallenge: (given: string) => new TextDecoder().decode(fromBase64(given)) === challenge,
    expectedOrigin: origin,
    expectedRPID: domain,
    requireUserVerification: true,
  };
}
