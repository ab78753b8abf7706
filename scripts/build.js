// Sets up what is missing, and builds the engine and the site.
import { buildWasm } from "./build-wasm.js";
import { installNodePackages } from "./setup.js";

installNodePackages();
buildWasm();
// Only now, since it imports packages.
const { buildSite } = await import("./build-site.js");
await buildSite();
