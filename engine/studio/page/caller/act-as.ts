import type { Target } from "../../../base/acting-token.ts";
import { serverUrl } from "../api/server-url.ts";
import { clientFor, setActing } from "./identity.ts";

/** Shows the studio as another caller sees it, from its first page. Throws if the server refuses. */
export async function actAs(target: Target, name: string): Promise<void> {
  await (await clientFor(target)).demand("studio/status");
  setActing({ target, name, from: location.href });
  location.assign(serverUrl("#/"));
}
