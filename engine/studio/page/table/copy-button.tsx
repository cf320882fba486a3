import { useState, type ReactNode } from "react";
import { serverUrl } from "../api/server-url.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";

/** Copies the view's query and shows it. A page on plain HTTP at another host has no clipboard to copy to. */
export function CopyButton({ query }: { query: () => string }): ReactNode {
  const [shown, setShown] = useState<{ text: string; copied: boolean }>();

  async function copy(): Promise<void> {
    const text = query();
    try {
      await navigator.clipboard.writeText(text);
      setShown({ text, copied: true });
    } catch {
      setShown({ text, copied: false });
    }
  }

  return (
    <>
      <Button icon="copy" onClick={copy}>
        Copy as GraphQL
      </Button>
      {shown && (
        <Dialog
          title="This view as GraphQL"
          kind="wide"
          onClose={() => setShown(undefined)}
          actions={
            <>
              <p>{shown.copied ? "Copied to the clipboard." : "Select the query to copy it."}</p>
              <a
                className="button primary"
                href={serverUrl(`studio/query#/?${new URLSearchParams({ query: shown.text })}`)}
              >
                Open in Query
              </a>
            </>
          }
        >
          <pre className="query" tabIndex={0}>
            {shown.text}
          </pre>
        </Dialog>
      )}
    </>
  );
}
