// What `build.ts` makes of the imports that are not TypeScript.

/** The text of an example. */
declare module "*.dcc" {
  const text: string;
  export default text;
}

declare module "*.sdc" {
  const text: string;
  export default text;
}

declare module "*.calculus" {
  const text: string;
  export default text;
}

/** The URL of the compressed module, relative to the page. */
declare module "*.xz" {
  const url: string;
  export default url;
}

declare module "*.css";
