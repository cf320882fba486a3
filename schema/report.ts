import { SchemaError, type Fault, type Place } from "./fault.ts";

/** Gathers a schema's faults, so that all are told together. */
export class Report {
  readonly #faults = new Map<string, Fault>();

  error(place: Place | undefined, message: string): void {
    this.#add({ severity: "error", message, place });
  }

  warn(place: Place | undefined, message: string, marks?: Pick<Fault, "dropsTables">): void {
    this.#add({ severity: "warning", message, place, ...marks });
  }

  /** Warns that data is less protected than the schema suggests. */
  warnUnprotected(place: Place | undefined, message: string): void {
    this.#add({ severity: "warning", message, place, unprotected: true });
  }

  /** Gives the warnings in the order of the files, or throws all the faults if any is an error. */
  settle(): Fault[] {
    const faults = [...this.#faults.values()].sort(({ place: a }, { place: b }) => {
      const [first, second] = [a?.source.name ?? "", b?.source.name ?? ""];
      return first === second ? (a?.start ?? 0) - (b?.start ?? 0) : first < second ? -1 : 1;
    });
    if (faults.some(({ severity }) => severity === "error")) throw new SchemaError(faults);
    return faults;
  }

  #add(fault: Fault): void {
    this.#faults.set(`${fault.place?.source.name} ${fault.place?.start} ${fault.message}`, fault);
  }
}

/** Names for a message: "`a`, `b` and `c`". */
export function listed(names: Iterable<string>, conjunction: "and" | "or" = "and"): string {
  const quoted = [...names].map((name) => `\`${name}\``);
  const last = quoted.pop() ?? "";
  return quoted.length > 0 ? `${quoted.join(", ")} ${conjunction} ${last}` : last;
}
