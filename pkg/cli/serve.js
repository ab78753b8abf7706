// Serves the built workbench on loopback, as any static host would.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import sirv from "sirv";
import { UsageError } from "./arguments.js";

const USUAL_PORT = 8080;

/** @type {import("./arguments.js").Command} */
export const serve = {
  operands: "",
  count: [0, 0],
  does: "Serves the workbench on this machine alone.",
  flags: ["port"],
  async run(_, { port = process.env.PORT ? Number(process.env.PORT) : undefined }) {
    const site = fileURLToPath(new URL("../../dist", import.meta.url));
    if (!existsSync(site)) throw new UsageError("The site is not built. Run npm run build.");
    const server = createServer(sirv(site, { dev: true, etag: true }));
    const listen = async (/** @type {number} */ at) => once(server.listen(at, "127.0.0.1"), "listening");
    await listen(port ?? USUAL_PORT).catch((error) => {
      if (port === undefined) return listen(0);
      throw new UsageError(`Port ${port} cannot be used: ${error.message}`);
    });
    const address = /** @type {import("node:net").AddressInfo} */ (server.address());
    console.log(`The workbench is at http://127.0.0.1:${address.port}/ (Ctrl+C stops the server).`);
    return 0;
  },
};
