import { useGraphiQL, type GraphiQLPlugin } from "@graphiql/react";
import { useEffect, useState, type ReactNode } from "react";
import type { Answer } from "../api/client.ts";
import { useSession } from "../api/session.ts";
import { Icon } from "../ui/icon.tsx";
import { Notice } from "../ui/notice.tsx";

const PAUSE_MS = 300;

/** A panel with the SQL and the query plan of the operation in the editor. The operation is not run. */
export const SQL_PLUGIN: GraphiQLPlugin = {
  title: "SQL",
  icon: () => <Icon name="database" />,
  content: SqlPanel,
};

function SqlPanel(): ReactNode {
  const { client } = useSession();
  const query = useGraphiQL(({ tabs, activeTabIndex }) => tabs[activeTabIndex]?.query ?? "");
  const variables = useGraphiQL(({ tabs, activeTabIndex }) => tabs[activeTabIndex]?.variables ?? "");
  const operationName = useGraphiQL((state) => state.operationName);
  const [answer, setAnswer] = useState<Answer<string>>({});

  useEffect(() => {
    let wanted = true;
    const timer = setTimeout(async () => {
      const parsed = parseVariables(variables);
      const next = parsed
        ? await client.send<string>("studio/sql", { query, variables: parsed, operationName })
        : { errors: [{ message: "The variables must be a JSON object." }] };
      if (wanted) setAnswer(next);
    }, PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [client, query, variables, operationName]);

  return (
    <section className="sql" aria-label="SQL">
      <h2>SQL</h2>
      <Notice tone="warning">{answer.errors?.[0]?.message}</Notice>
      {answer.data && <pre tabIndex={0}>{answer.data}</pre>}
    </section>
  );
}

function parseVariables(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text.trim() || "{}");
    return value instanceof Object && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
