import type { ReactNode } from "react";
import type { Client } from "../api/client.ts";
import { serverUrl } from "../api/server-url.ts";
import { useSession } from "../api/session.ts";
import { Icon } from "../ui/icon.tsx";
import { saveFile } from "../ui/save-file.ts";
import { useNotify } from "../ui/toasts.tsx";
import { counted } from "./counted.ts";

export interface StoredFile {
  readonly name: string;
  readonly contentType: string;
  readonly size: number;
  readonly url: string;
}

export async function fetchFile({ headers }: Client, url: string): Promise<Blob> {
  const response = await fetch(serverUrl(url.replace(/^\//, "")), { headers });
  if (!response.ok) throw new Error(response.statusText);
  return response.blob();
}

/** Downloads a `File` value. A plain link could not carry the caller's token. */
export function FileLink({ file }: { file: StoredFile }): ReactNode {
  const { client } = useSession();
  const notify = useNotify();

  async function download(): Promise<void> {
    saveFile(file.name, [await fetchFile(client, file.url)]);
  }

  return (
    <button
      type="button"
      className="chip"
      title={counted(file.size, "byte")}
      onClick={() => download().catch(() => notify(`${file.name} could not be downloaded.`))}
    >
      <Icon name="download" /> {file.name}
    </button>
  );
}
