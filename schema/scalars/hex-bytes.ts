import { invalidScalar, type Scalar } from "./scalar.ts";

/** The Graph's `Bytes`. Addresses come in mixed case, and must equal themselves in any. */
export const hexBytes: Scalar = {
  kind: "scalar",
  name: "HexBytes",
  storage: "text",
  description: "Bytes in hexadecimal, returned in lower case after 0x.",
  parse(value) {
    const digits = typeof value === "string" ? /^(?:0x)?([\da-f]*)$/i.exec(value)?.[1] : undefined;
    if (digits === undefined || digits.length % 2 === 1)
      throw invalidScalar(value, 'pairs of hexadecimal digits, such as "0x1f00"');
    return `0x${digits.toLowerCase()}`;
  },
};
