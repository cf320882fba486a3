/** An address on the server. Every script of the page lies in `studio/`, one step below the server's root. */
export function serverUrl(path: string): string {
  return new URL(`../${path}`, import.meta.url).href;
}
