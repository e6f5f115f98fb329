// Serves a folder to this machine alone.

import { readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import { basename, extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".wasm": "application/wasm",
};

/** Port 0 is any that is free. Gives the server and its address. */
export async function serve(folder: string, port: number): Promise<[Server, string]> {
  const server = createServer((request, response) => {
    const name = basename(request.url?.split("?")[0] ?? "") || "index.html";
    readFile(join(folder, name)).then(
      (bytes) => response.writeHead(200, { "content-type": TYPES[extname(name)] ?? "text/plain" }).end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", resolve));
  const address = server.address();
  return [server, `http://127.0.0.1:${typeof address === "object" ? address?.port : port}/`];
}
