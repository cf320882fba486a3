const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
const MAX_COUNT = 0xfff;

const randomBytes = new Uint8Array(4096);
let used = randomBytes.length;
let time = 0;
let count = 0;

/** A UUIDv7. Within a millisecond it counts up (RFC 9562, method 1), so each is greater than the last. */
export function uuidV7(): string {
  const now = Date.now();
  if (now > time || ++count > MAX_COUNT) [time, count] = [Math.max(now, time + 1), 0];

  if (used === randomBytes.length) {
    crypto.getRandomValues(randomBytes);
    used = 0;
  }
  let random = HEX[(randomBytes[used++]! & 0x3f) | 0x80]!;
  for (let index = 1; index < 8; index++) random += HEX[randomBytes[used++]!];

  const stamp = time.toString(16).padStart(12, "0");
  return `${stamp.slice(0, 8)}-${stamp.slice(8)}-7${count.toString(16).padStart(3, "0")}-${random.slice(0, 4)}-${random.slice(4)}`;
}
