import type { Picks } from "./column-mapper.tsx";
import type { Choices } from "./reading-choices.tsx";

/** What has been chosen in the dialog. */
export interface PendingImport {
  readonly file: File | undefined;
  readonly choices: Choices;
  readonly picks: Picks;
  readonly updating: boolean;
}

/** By the id of their table, until their dialog is closed. So Back and Forward leave an import as it was. */
export const pendingImports = new Map<string, PendingImport>();

// A page cannot open a file again by itself, so a reload asks first.
addEventListener("beforeunload", (event) => {
  if ([...pendingImports.values()].some(({ file }) => file)) event.preventDefault();
});
