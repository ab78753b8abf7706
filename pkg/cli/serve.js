// Serves the built workbench on loopback, as any static host would.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { UsageError } from "./arguments.js";
import { toStdout } from "./streams.js";

const USUAL_PORT = 8080;

/** Where that fails, the printed address is still there. */
function openInBrowser(/** @type {string} */ url) {
  const opener = { darwin: "open", win32: "explorer" }[String(process.platform)] ?? "xdg-open";
  spawn(opener, [url], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}

/** @type {import("./arguments.js").Command} */
export const serve = {
  operands: "",
  count: [0, 0],
  does: "Serves the workbench on this machine alone.",
  flags: ["port"],
  writes: () => ({}),
  async run(_, { port = process.env.PORT ? Number(process.env.PORT) : undefined }) {
    const site = fileURLToPath(new URL("../../dist", import.meta.url));
    if (!existsSync(site)) throw new UsageError("The site is not built. Run npm run build.");
    // Importing node:http starts a WebAssembly module, whose address space no other command should pay for.
    const [{ createServer }, { default: sirv }] = await Promise.all([import("node:http"), import("sirv")]);
    const server = createServer(sirv(site, { dev: true, etag: true }));
    const listen = async (/** @type {number} */ at) => once(server.listen(at, "127.0.0.1"), "listening");
    await listen(port ?? USUAL_PORT).catch((error) => {
      if (port === undefined) return listen(0);
      throw new UsageError(`Port ${port} cannot be used: ${error.message}`);
    });
    const address = /** @type {import("node:net").AddressInfo} */ (server.address());
    const url = `http://127.0.0.1:${address.port}/`;
    toStdout(`The workbench is at ${url} (Ctrl+C stops the server).\n`);
    if (process.stdout.isTTY && process.env.BROWSER !== "none") openInBrowser(url);
    return 0;
  },
};
