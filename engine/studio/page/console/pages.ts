import { serverUrl } from "../api/server-url.ts";
import type { IconName } from "../ui/icon.tsx";

export const CONSOLE_PAGES = {
  accounts: { title: "Accounts", icon: "person" },
  rules: { title: "Rules", icon: "shield" },
  jobs: { title: "Jobs", icon: "clock" },
  mail: { title: "Mail", icon: "mail" },
  backups: { title: "Backups", icon: "database" },
  operations: { title: "Operations", icon: "pulse" },
} satisfies Record<string, { title: string; icon: IconName }>;

export type PageName = keyof typeof CONSOLE_PAGES;

export function isConsolePage(path: string): path is PageName {
  return Object.hasOwn(CONSOLE_PAGES, path);
}

/** Empty parameters are left out. */
export function consoleHref(page: PageName, params: Readonly<Record<string, string>> = {}): string {
  const query = new URLSearchParams(Object.entries(params).filter(([, value]) => value)).toString();
  return serverUrl(`#/${page}${query && "?"}${query}`);
}
