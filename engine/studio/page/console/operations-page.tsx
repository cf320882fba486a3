import { useState, type ReactNode } from "react";
import type { PastOperation } from "../../../server/operation-history.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Facts } from "./facts.tsx";
import { Layout } from "./layout.tsx";
import { consoleHref } from "./pages.ts";
import { ReportTable } from "./report-table.tsx";
import { Tabs } from "./tabs.tsx";
import { Time } from "./time.tsx";
import { useReport } from "./use-report.ts";

const LISTS = { recent: "Recent", slow: "Slow", failed: "Failed" };

const COLUMNS: Record<string, (operation: PastOperation) => ReactNode> = {
  Time: ({ time }) => <Time at={time} />,
  Operation: ({ kind, name, fields }) =>
    kind === "invalid" ? (
      <span className="absent">refused before it was read</span>
    ) : (
      <code>
        {kind} {name} {`{ ${fields.join(" ")} }`}
      </code>
    ),
  Caller: ({ sub, actor }) => (
    <>
      {sub || <span className="absent">{sub === null ? "anonymous" : "a token with no sub"}</span>}
      {actor !== null && <small>acted by {actor || "an admin"}</small>}
    </>
  ),
  Took: ({ ms }) => (
    <span className="whole">{ms.toLocaleString("en", { maximumFractionDigits: ms < 10 ? 2 : 0 })} ms</span>
  ),
  Result: ({ errors: [error] }) => (
    <span className={`tag ${error ? "no" : "yes"}`}>{error?.code ?? "ok"}</span>
  ),
};

export function OperationsPage({ params }: { params: URLSearchParams }): ReactNode {
  const list = Object.keys(LISTS).find((each) => each === params.get("list")) ?? "recent";
  const { report, problem } = useReport<PastOperation[]>("operations", { list });
  const [withOwn, setWithOwn] = useState(false);
  const [opened, setOpened] = useState<PastOperation>();
  // Anyone can give an operation the studio's name, so a slow or failed one is never left out.
  const hidesOwn = list === "recent" && !withOwn;
  const shown = report?.filter(({ name }) => !hidesOwn || !name?.startsWith("Studio"));

  return (
    <Layout page="operations" summary="Newest first" problem={problem}>
      <div className="controls">
        <Tabs
          label="List"
          choices={LISTS}
          chosen={list}
          hrefOf={(to) => consoleHref("operations", { list: to })}
        />
        {list === "recent" && (
          <label className="check">
            <input type="checkbox" checked={withOwn} onChange={(event) => setWithOwn(event.target.checked)} />
            Show the studio's own
          </label>
        )}
      </div>
      <ReportTable<PastOperation>
        label="Operations"
        items={shown}
        columns={COLUMNS}
        {...(list !== "recent" && {
          actions: (each) => <Button onClick={() => setOpened(each)}>Details</Button>,
        })}
        empty={`There are no ${list} operations.`}
      />
      {opened && <Details operation={opened} onClose={() => setOpened(undefined)} />}
    </Layout>
  );
}

function Details({ operation, onClose }: { operation: PastOperation; onClose: () => void }): ReactNode {
  const { name, errors, outline } = operation;
  const cells = Object.entries(COLUMNS).map(([heading, cell]) => [heading, cell(operation)] as const);
  return (
    <Dialog title={name ?? "Operation"} kind="drawer" onClose={onClose}>
      <Facts
        of={{
          ...Object.fromEntries(cells),
          Errors: errors.length > 0 && (
            <pre tabIndex={0}>
              {errors.map(({ code, at }) => (at ? `${code} at ${at}` : code)).join("\n")}
            </pre>
          ),
          Document: outline ? <pre tabIndex={0}>{outline}</pre> : outline === "" && "Too long to keep.",
        }}
      />
      <p className="faint">
        Values, variables and the errors' messages are not kept, since any may hold a password.
      </p>
    </Dialog>
  );
}
