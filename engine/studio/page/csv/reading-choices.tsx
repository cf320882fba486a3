import { useState, type ReactNode } from "react";
import type { ReadOptions } from "../../../features/data/import/row-file.ts";

/** Each has the flag by which the reader's messages ask for it, and either options or an example. */
const CHOICES = {
  dateOrder: {
    label: "Order of dates",
    flag: "--date-order",
    options: { dmy: "Day, month, year", mdy: "Month, day, year", ymd: "Year, month, day" },
  },
  decimal: {
    label: "Decimal mark",
    flag: "--decimal",
    options: { point: "Point: 1,234.5", comma: "Comma: 1.234,5" },
  },
  separator: {
    label: "Separator",
    flag: "--separator",
    options: { ",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar" },
  },
  encoding: { label: "Encoding", flag: "--encoding", example: "such as windows-1250" },
  firstYear: { label: "First year, for years of two digits", flag: "--first-year", example: "such as 1950" },
};

export type Choices = Readonly<Partial<Record<keyof typeof CHOICES, string>>> & { readonly headed: boolean };

export function readOptionsOf({
  dateOrder,
  decimal,
  separator,
  encoding,
  firstYear = "",
}: Choices): ReadOptions {
  return {
    dateOrder: (dateOrder || undefined) as ReadOptions["dateOrder"],
    decimal: (decimal || undefined) as ReadOptions["decimal"],
    separator: separator || undefined,
    encoding: encoding?.trim() || undefined,
    firstYear: /^\d{4}$/.test(firstYear) ? Number(firstYear) : undefined,
  };
}

interface ReadingChoicesProps {
  readonly choices: Choices;
  /** Why the file could not be read, in the reader's own words. */
  readonly problem: string;
  readonly onChange: (choices: Choices) => void;
}

/** What settles a file that does not speak for itself. It opens when the reader asks for one of them. */
export function ReadingChoices({ choices, problem, onChange }: ReadingChoicesProps): ReactNode {
  const [open, setOpen] = useState(false);
  const asked = Object.values(CHOICES).some(({ flag }) => problem.includes(flag));
  return (
    <details
      className="reading"
      open={open || asked}
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>How the file is read</summary>
      <div>
        {Object.entries(CHOICES).map(([name, choice]) => {
          const control = {
            "aria-label": choice.label,
            "aria-invalid": problem.includes(choice.flag),
            value: choices[name as keyof typeof CHOICES] ?? "",
            onChange: ({ target }: { target: { value: string } }) =>
              onChange({ ...choices, [name]: target.value }),
          };
          return (
            <label key={name}>
              {choice.label}
              {"example" in choice ? (
                <input {...control} placeholder={choice.example} />
              ) : (
                <select {...control}>
                  {Object.entries({ "": "As the file shows", ...choice.options }).map(([value, words]) => (
                    <option key={value} value={value}>
                      {words}
                    </option>
                  ))}
                </select>
              )}
            </label>
          );
        })}
        <label className="check">
          <input
            type="checkbox"
            checked={choices.headed}
            onChange={() => onChange({ ...choices, headed: !choices.headed })}
          />
          The file has headers
        </label>
      </div>
    </details>
  );
}
