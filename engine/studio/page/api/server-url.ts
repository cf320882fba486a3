/** Every script of the page lies in `studio/`, one step below the studio's root. */
const STUDIO = new URL("../", import.meta.url);
const SERVER = STUDIO.pathname.endsWith("/_studio/") ? new URL("../", STUDIO) : STUDIO;

/** An address of the API, of a file or of the studio itself. */
export function serverUrl(path: string): string {
  return new URL(path, /^(graphql|files\/)/.test(path) ? SERVER : STUDIO).href;
}
