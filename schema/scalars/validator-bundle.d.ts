declare module "validator/validator.min.js" {
  const validator: Readonly<Record<string, unknown>>;
  export default validator;
}
