import { createReadStream, existsSync, readdirSync, statSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, sep } from "node:path";
import { print, UsageError } from "./terminal.js";

const TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript"],
  [".css", "text/css"],
  [".wasm", "application/wasm"],
  [".svg", "image/svg+xml"],
]);

/** Z3 needs shared memory, which browsers give only to a page that is isolated by these headers. */
const HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

/** Every file that may be served, by its URL path. Z3's two files come from the installed z3-solver. */
function routes(): Map<string, string> {
  const root = join(__dirname, "web");
  if (!existsSync(root)) throw new UsageError("the web app is not built; run `npm run setup` in the checkout");
  const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) =>
    statSync(join(root, name)).isFile(),
  );
  const solver = ["z3-built.js", "z3-built.wasm"].map(
    (name) => [`/z3/${name}`, require.resolve(`z3-solver/build/${name}`)] as const,
  );
  return new Map([
    ["/", join(root, "index.html")],
    ...files.map((name) => [`/${name.replaceAll(sep, "/")}`, join(root, name)] as const),
    ...solver,
  ]);
}

/** Serves the web app on loopback until the process is ended. */
export function serve(port: number): Promise<never> {
  const files = routes();
  const server = createServer(({ url = "/", method, headers }, response) => {
    const path = files.get(url.replace(/\?.*/, ""));
    if (method !== "GET" && method !== "HEAD")
      return void response.writeHead(405, { ...HEADERS, Allow: "GET, HEAD" }).end();
    const stats = path ? statSync(path, { throwIfNoEntry: false }) : undefined;
    if (!path || !stats)
      return void response.writeHead(404, { ...HEADERS, "Content-Type": "text/plain" }).end("Not found\n");
    const ETag = `"${stats.size}-${stats.mtimeMs}"`;
    if (headers["if-none-match"] === ETag) return void response.writeHead(304, { ...HEADERS, ETag }).end();
    response.writeHead(200, {
      ...HEADERS,
      ETag,
      "Content-Type": TYPES.get(extname(path)) ?? "application/octet-stream",
      "Content-Length": stats.size,
    });
    if (method === "HEAD") response.end();
    else
      createReadStream(path)
        .on("error", () => response.destroy())
        .pipe(response);
  });
  return new Promise((_, reject) => {
    server.on("error", (error: NodeJS.ErrnoException) =>
      reject(
        new UsageError(
          error.code === "EADDRINUSE"
            ? `port ${port} is in use; pick another with --port`
            : `cannot serve on port ${port}: ${error.message}`,
        ),
      ),
    );
    server.listen(port, "127.0.0.1", () =>
      print(`dtinv is at http://127.0.0.1:${(server.address() as AddressInfo).port}/ (Ctrl-C stops it)\n`),
    );
  });
}
