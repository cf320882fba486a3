import type { ReactNode } from "react";

const PATHS = {
  schema: "M2 2.5h5v4H2zM9 9.5h5v4H9zM4.5 6.5v5H9",
  query: "M3 4.5 6.5 8 3 11.5M8.5 12H13",
  table: "M2 3h12v10H2zM2 6.5h12M6 6.5V13",
  columns: "M2 3h12v10H2zM6 3v10M10 3v10",
  key: "M7.5 8.5 13 3M11 5l2 2M8 10.5a2.75 2.75 0 1 1-5.5 0 2.75 2.75 0 0 1 5.5 0",
  theme: "M8 2a6 6 0 1 0 6 6.5A4.5 4.5 0 0 1 8 2",
  keyboard: "M1.5 4h13v8h-13zM5 9.5h6M4.5 6.5h.01M7 6.5h.01M9.25 6.5h.01M11.5 6.5h.01",
  search: "M10.5 10.5 14 14M11.5 7a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0",
  filter: "M2 4h12M4.5 8h7M6.5 12h3",
  copy: "M5.5 5.5h8v8h-8zM10.5 3V2.5h-8v8H3",
  download: "M8 2.5V10M5 7.5l3 3 3-3M3 13.5h10",
  upload: "M8 10.5V3M5 5.5l3-3 3 3M3 13.5h10",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  close: "M4 4l8 8M12 4l-8 8",
  trash: "M2.5 4.5h11M6 4V2.5h4V4M4 4.5l.5 9h7l.5-9",
  open: "M9.5 2.5h4v4M13.5 2.5 9 7M6.5 13.5h-4v-4M2.5 13.5 7 9",
  up: "M8 13V3M4.5 6.5 8 3l3.5 3.5",
  down: "M8 3v10M4.5 9.5 8 13l3.5-3.5",
  first: "M12 4 8 8l4 4M4.5 4v8",
  previous: "M10 4 6 8l4 4",
  next: "M6 4l4 4-4 4",
  last: "M4 4l4 4-4 4M11.5 4v8",
  person: "M10.75 5a2.75 2.75 0 1 1-5.5 0 2.75 2.75 0 0 1 5.5 0M2.5 14c0-5 11-5 11 0",
  shield: "M8 1.75 3 3.5V8c0 3 2 5 5 6.25C11 13 13 11 13 8V3.5z",
  clock: "M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0M8 4.5V8l2.5 1.5",
  mail: "M2 3.5h12v9H2zM2 4l6 5 6-5",
  pulse: "M1.5 8h3l2-5 3 10 2-5h3",
  database: "M3 4c0 2.5 10 2.5 10 0S3 1.5 3 4v8c0 2.5 10 2.5 10 0V4M3 8c0 2.5 10 2.5 10 0",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
