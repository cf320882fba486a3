import { useId, useLayoutEffect, useRef, type ReactNode } from "react";
import { createPortal } from "react-dom";
import { IconButton } from "./button.tsx";
import { useKeys } from "./use-keys.ts";

interface DialogProps {
  readonly title: string;
  readonly kind?: "drawer" | "wide";
  readonly children: ReactNode;
  readonly actions?: ReactNode;
  readonly onClose: () => void;
  /** Runs on a submit button, on Enter in an input, and on Ctrl+Enter anywhere. */
  readonly onSubmit?: () => void;
}

/** A modal form. The browser keeps the focus inside it, and gives it back afterwards. */
export function Dialog({ title, kind, children, actions, onClose, onSubmit }: DialogProps): ReactNode {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();

  useLayoutEffect(() => {
    const dialog = ref.current!;
    dialog.showModal();
    const start = dialog.querySelector<HTMLElement>("[data-first] :is(input, textarea, select, .button)");
    (
      start ?? dialog.querySelector<HTMLElement>(".dialog-body :is(input, textarea, select):enabled")
    )?.focus();
    return () => dialog.close();
  }, []);

  function submit(): void {
    // A date that is half filled in reads as empty, and would be stored as null.
    const unfinished = [...ref.current!.querySelectorAll("input")].find(({ validity }) => validity.badInput);
    if (unfinished) unfinished.reportValidity();
    else onSubmit?.();
  }

  // Not the `cancel` event, which a page may not refuse twice running. And not the dialog's own keys, since the
  // focus leaves it when the control that had it is removed or disabled.
  useKeys((event) => {
    if (event.defaultPrevented || [...document.querySelectorAll("dialog")].at(-1) !== ref.current) return;
    if (event.key === "Escape") onClose();
    else if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit();
    else return;
    event.preventDefault();
  });

  // One dialog may open another, and a form cannot hold a form. React still bubbles a submit, so it is stopped.
  return createPortal(
    <dialog
      ref={ref}
      className={kind}
      aria-labelledby={titleId}
      onMouseDown={(event) => event.target === ref.current && onClose()}
      onClose={(event) => event.target === ref.current && !ref.current.open && onClose()}
    >
      <form
        noValidate
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          submit();
        }}
      >
        <header>
          <h2 id={titleId}>{title}</h2>
          <IconButton icon="close" label="Close" onClick={onClose} />
        </header>
        <div className="dialog-body">{children}</div>
        {actions && <footer>{actions}</footer>}
      </form>
    </dialog>,
    document.body,
  );
}
