/** The SHA-256 of a text's UTF-8. It uses Web Crypto, so it also runs in a browser. */
export async function sha256(text: string): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text)));
}
