import { createHash, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { isoCBOR } from "@simplewebauthn/server/helpers";

const [PRESENT, VERIFIED, ATTESTED] = [0x01, 0x04, 0x40];
const sha256 = (data) => createHash("sha256").update(data).digest();
const text = (bytes) => Buffer.from(bytes).toString("base64url");

/** One passkey in software, for what a browser would refuse to send. Each call takes the ways in which it is to differ. */
export function softPasskey(pageOrigin) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const rawId = randomBytes(16);
  const id = text(rawId);
  const credential = (response) => ({ id, rawId: id, type: "public-key", response });
  let handle;

  function parts(
    type,
    challenge,
    rpId,
    { origin = pageOrigin, domain = rpId, verified = true, counter = 0 },
  ) {
    const data = Buffer.concat([sha256(domain), Buffer.alloc(5)]);
    data[32] = PRESENT | (verified ? VERIFIED : 0) | (type === "webauthn.create" ? ATTESTED : 0);
    data.writeUInt32BE(counter, 33);
    return { data, client: JSON.stringify({ type, challenge, origin }) };
  }

  return {
    id,
    create({ challenge, rp, user }, changes = {}) {
      handle = user.id;
      const { data, client } = parts("webauthn.create", challenge, rp.id, changes);
      const { x, y } = publicKey.export({ format: "jwk" });
      const point = [x, y].map((each) => Buffer.from(each, "base64url"));
      const key = isoCBOR.encode(
        new Map([
          [1, 2],
          [3, -7],
          [-1, 1],
          [-2, point[0]],
          [-3, point[1]],
        ]),
      );
      const authData = Buffer.concat([data, Buffer.alloc(16), Buffer.of(0, rawId.length), rawId, key]);
      const attestation = new Map(Object.entries({ fmt: "none", attStmt: new Map(), authData }));
      return credential({
        clientDataJSON: text(client),
        attestationObject: text(isoCBOR.encode(attestation)),
      });
    },
    get({ challenge, rpId }, changes = {}) {
      const { data, client } = parts("webauthn.get", challenge, rpId, changes);
      return credential({
        clientDataJSON: text(client),
        authenticatorData: text(data),
        signature: text(sign("sha256", Buffer.concat([data, sha256(client)]), privateKey)),
        userHandle: handle,
        ...changes.response,
      });
    },
  };
}

/** Gives a page Chromium's own virtual authenticator, which keeps passkeys and approves whatever it is asked. */
export async function addVirtualAuthenticator(page) {
  const session = await page.context().newCDPSession(page);
  await session.send("WebAuthn.enable");
  await session.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
}
