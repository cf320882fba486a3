import type { ReactNode } from "react";
import { createRoot } from "react-dom/client";
import "../styles/tokens.css";
import "../styles/controls.css";
import "../styles/dialog.css";
import "../styles/shell.css";
import "../styles/caller.css";
import { Toasts } from "../ui/toasts.tsx";
import { followTheme } from "./theme.ts";

export function start(page: ReactNode): void {
  followTheme();
  createRoot(document.getElementById("studio")!).render(<Toasts>{page}</Toasts>);
}
