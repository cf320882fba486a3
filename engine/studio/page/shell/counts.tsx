import { createContext, useContext, useEffect, useState, type ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { SessionContext } from "../api/session.ts";
import { useCount } from "../rows/use-count.ts";

type Counts = ReadonlyMap<string, number | undefined>;

const CountsContext = createContext<Counts>(new Map());

/** The live number of each type's rows, by its name. */
export function useCounts(): Counts {
  return useContext(CountsContext);
}

/** Counts each type once, for all the parts of the page that show the number. */
export function CountsProvider({ children }: { children: ReactNode }): ReactNode {
  const types = useContext(SessionContext)?.model.types.values() ?? [];
  const [counts, setCounts] = useState<Counts>(new Map());
  return (
    <CountsContext value={counts}>
      {[...types].map((type) => (
        <Counter key={type.name} type={type} setCounts={setCounts} />
      ))}
      {children}
    </CountsContext>
  );
}

function Counter({
  type,
  setCounts,
}: {
  type: RowType;
  setCounts: (change: (counts: Counts) => Counts) => void;
}): null {
  const count = useCount(type, {});
  useEffect(() => {
    if (count !== undefined) setCounts((counts) => new Map(counts).set(type.name, count));
  }, [type.name, count, setCounts]);
  return null;
}
