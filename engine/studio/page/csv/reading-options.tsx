import type { ReactNode } from "react";
import type { ReadOptions } from "../../../features/data/import/row-file.ts";

/** They go by the names of the flags of `engine import`, since the reader's messages ask for them so. */
const FLAGS = {
  "--date-order": ["dmy", "mdy", "ymd"],
  "--decimal": ["point", "comma"],
  "--separator": "such as ;",
  "--encoding": "such as windows-1250",
  "--first-year": "such as 1950",
  "--skip-column": "headers, with commas between",
};

export type Flags = Readonly<Partial<Record<keyof typeof FLAGS, string>>>;

export function readOptionsOf(flags: Flags): ReadOptions {
  return {
    dateOrder: (flags["--date-order"] || undefined) as ReadOptions["dateOrder"],
    decimal: (flags["--decimal"] || undefined) as ReadOptions["decimal"],
    separator: flags["--separator"] || undefined,
    encoding: flags["--encoding"] || undefined,
    firstYear: /^\d{4}$/.test(flags["--first-year"] ?? "") ? Number(flags["--first-year"]) : undefined,
    skipColumn: flags["--skip-column"]?.split(",").flatMap((header) => header.trim() || []),
  };
}

/** An input for each flag that is in use, or that a message about the file mentions. */
export function ReadingOptions({
  flags,
  messages,
  onChange,
}: {
  flags: Flags;
  messages: string;
  onChange: (flags: Flags) => void;
}): ReactNode {
  const shown = Object.entries(FLAGS).filter(([flag]) => flag in flags || messages.includes(flag));
  return shown.map(([flag, choices]) => {
    const control = {
      value: flags[flag as keyof Flags] ?? "",
      onChange: ({ target }: { target: { value: string } }) => onChange({ ...flags, [flag]: target.value }),
    };
    return (
      <label key={flag} className="check">
        <code>{flag}</code>
        {typeof choices === "string" ? (
          <input {...control} placeholder={choices} />
        ) : (
          <select {...control}>
            {["", ...choices].map((choice) => (
              <option key={choice}>{choice}</option>
            ))}
          </select>
        )}
      </label>
    );
  });
}
