/** The options of `serve` that are about its socket, under their camel-case names. */
export interface ListenOptions {
  /** 4000 by default. 0 picks a free one. */
  readonly port?: number | undefined;
  /** The interface to listen on: 127.0.0.1 by default. */
  readonly host?: string | undefined;
  /** Lets a schema without access rules be served beyond this machine. */
  readonly open?: boolean | undefined;
  readonly noStudio?: boolean | undefined;
  /** The folder of a front end, to be served at `/`. */
  readonly static?: string | undefined;
  /** The path of a file that lists the only operations to serve. */
  readonly operations?: string | undefined;
  /** The paths of a certificate chain and of its key, in PEM. */
  readonly tlsCert?: string | undefined;
  readonly tlsKey?: string | undefined;
}
