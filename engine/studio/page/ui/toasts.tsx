import { createContext, useCallback, useContext, useEffect, useState, type ReactNode } from "react";

const SHOWN_MS = 5000;

const NotifyContext = createContext<(message: string) => void>(() => {});

/** Gives the function that shows a short message for a moment. */
export function useNotify(): (message: string) => void {
  return useContext(NotifyContext);
}

export function Toasts({ children }: { children: ReactNode }): ReactNode {
  const [toast, setToast] = useState<{ message: string }>();
  const notify = useCallback((message: string) => setToast({ message }), []);

  useEffect(() => {
    const timer = setTimeout(() => setToast(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [toast]);

  return (
    <NotifyContext value={notify}>
      {children}
      <div className="toasts" role="status">
        {toast && <p>{toast.message}</p>}
      </div>
    </NotifyContext>
  );
}
