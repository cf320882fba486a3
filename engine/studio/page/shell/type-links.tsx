import { useEffect, useRef, useState, type ReactNode } from "react";
import { useSession } from "../api/session.ts";
import { tableHref } from "../table/view.ts";
import { Icon } from "../ui/icon.tsx";
import { useShortcuts } from "../ui/use-shortcuts.ts";
import { useAddress } from "./address.ts";
import { useCounts } from "./counts.tsx";

/** The sidebar's list of types, with a box that finds one. */
export function TypeLinks(): ReactNode {
  const { model } = useSession();
  const counts = useCounts();
  const { path } = useAddress();
  const [wanted, setWanted] = useState("");
  const input = useRef<HTMLInputElement>(null);
  useShortcuts({ t: () => input.current?.focus() });
  const list = useRef<HTMLElement>(null);
  useEffect(() => revealCurrent(list.current!), [path, counts.size]);

  const place = (name: string): number => name.toLowerCase().indexOf(wanted.trim().toLowerCase());
  const types = [...model.types.values()]
    .filter(({ name }) => place(name) >= 0)
    .sort((a, b) => place(a.name) - place(b.name));

  return (
    <>
      <input
        ref={input}
        type="search"
        aria-label="Find a type"
        placeholder="Find a type"
        value={wanted}
        onChange={(event) => setWanted(event.target.value)}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || !types[0]) return;
          location.assign(tableHref(types[0]));
          setWanted("");
          event.currentTarget.blur();
        }}
      />
      <nav ref={list} className="types" aria-label="Types">
        {types.map((type) => (
          <a key={type.name} href={tableHref(type)} aria-current={path === `data/${type.name}` && "page"}>
            <Icon name="table" />
            <span className="name">{type.name}</span>{" "}
            <span className="count">{counts.get(type.name)?.toLocaleString("en")}</span>
          </a>
        ))}
      </nav>
    </>
  );
}

/** Not by `scrollIntoView`, after which Tab would start from that link and not from the top of the page. */
function revealCurrent(list: HTMLElement): void {
  const link = list.querySelector('[aria-current="page"]')?.getBoundingClientRect();
  if (!link) return;
  const { top, bottom, left, right } = list.getBoundingClientRect();
  list.scrollBy(
    Math.min(link.left - left, Math.max(0, link.right - right)),
    Math.min(link.top - top, Math.max(0, link.bottom - bottom)),
  );
}
