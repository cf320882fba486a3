// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- an ambient module cannot be imported
/// <reference path="./validator-bundle.d.ts" />
// The package's one-file build loads several times faster than its hundred modules.
import validator from "validator/validator.min.js";

/** The executable's build replaces this file by one that loads the package when this is first called. */
export function validatorPackage(): typeof validator {
  return validator;
}
