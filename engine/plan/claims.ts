import type { EnumType, Scalar } from "../../schema/model.ts";
import { claimNamed } from "../../schema/rule-claims.ts";
import { isJsonNumber } from "../../schema/scalars/storages.ts";
import type { Claims } from "./caller.ts";
import type { Operand } from "./bindings.ts";
import { leafValue } from "../api/leaf-value.ts";
import type { Operands } from "./operators.ts";

/**
 * Operands for a rule, in which `"$auth.NAME"` stands for a claim. `needs` is given each operand that holds a
 * claim; that operand gives undefined where the claim is missing, null, or not of the right type.
 */
export function claimOperands(needs: (operand: Operand) => void): Operands {
  return (value, type, many, subject) => {
    const parts = (many ? [value].flat() : [value]).map((part): Operand<unknown[] | undefined> => {
      const name = claimNamed(part);
      if (name === undefined) {
        const constant = [leafValue(type, part, subject)];
        return () => constant;
      }
      const read: Operand<unknown[] | undefined> = ({ claims }) =>
        claimAsList(many ? claimIn(claims, name) : [claimIn(claims, name)], type);
      needs(read);
      return read;
    });
    return many
      ? (bindings) => parts.flatMap((part) => part(bindings) ?? [])
      : (bindings) => parts[0]!(bindings)?.[0];
  };
}

/**
 * A claim by its path through nested claims. A name may itself hold dots, as in `https://app.example/claims.team`,
 * so the longest that fits is tried first.
 */
export function claimIn(claims: unknown, path: string): unknown {
  if (typeof claims !== "object" || claims === null) return undefined;
  for (let end = path.length; end > 0; end = path.lastIndexOf(".", end - 1)) {
    const name = path.slice(0, end);
    if (!Object.hasOwn(claims, name)) continue;
    const value = (claims as Claims)[name];
    const found = end === path.length ? value : claimIn(value, path.slice(end + 1));
    if (found !== undefined && found !== null) return found;
  }
  return undefined;
}

/** A claim as a list in a field's type, or undefined if any item does not fit. One value is a list of one. */
export function claimAsList(claim: unknown, type: Scalar | EnumType): unknown[] | undefined {
  const values = [claim].flat().map((value) => claimAs(value, type));
  return values.includes(undefined) ? undefined : values;
}

/** A claim in a field's type, or undefined. `sub` is always text, even where keys are numbers. */
export function claimAs(claim: unknown, type: Scalar | EnumType): unknown {
  if (claim === null || claim === undefined) return undefined;
  const storage = type.kind === "enum" ? "text" : type.storage;
  let value: unknown = claim;
  if (isJsonNumber(storage) && typeof claim === "string" && String(Number(claim)) === claim)
    value = Number(claim);
  if (storage === "text" && Number.isSafeInteger(claim)) value = String(claim);
  try {
    return leafValue(type, value, "");
  } catch {
    return undefined;
  }
}
