// The bundler turns a program's file into its text.

declare module "*.ws" {
  const text: string;
  export default text;
}

declare module "*.wsa" {
  const text: string;
  export default text;
}
