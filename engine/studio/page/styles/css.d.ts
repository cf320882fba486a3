// The bundler turns an imported style sheet into the entry's own.
declare module "*.css";
