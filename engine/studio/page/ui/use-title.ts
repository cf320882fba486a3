import { useEffect } from "react";

/** Names the tab, and so its bookmarks. */
export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · SDLite studio`;
  }, [title]);
}
