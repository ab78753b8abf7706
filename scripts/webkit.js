// Runs the main flow in WebKitGTK, served and from disk, through its WebDriver. Build first.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { serveStatic } from "./browsers.js";
import { mainFlow } from "./main-flow.js";
import { installSystemPackages } from "./setup.js";
import { which } from "./shell.js";

installSystemPackages([
  ...(which("WebKitWebDriver") ? [] : ["webkit2gtk-driver"]),
  ...(which("xvfb-run") ? [] : ["xvfb", "xauth"]),
]);

const probe = createServer().listen(0, "127.0.0.1");
await once(probe, "listening");
const { port } = /** @type {import("node:net").AddressInfo} */ (probe.address());
probe.close();
const driver = spawn("xvfb-run", ["-a", "WebKitWebDriver", `--port=${port}`], { stdio: "ignore", detached: true });

/**
 * @param {string} path
 * @param {object} body
 */
async function command(path, body) {
  const response = await fetch(`http://127.0.0.1:${port}${path}`, { method: "POST", body: JSON.stringify(body) });
  const { value } = /** @type {any} */ (await response.json());
  if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
  return value;
}

const site = await serveStatic();
try {
  for (let tries = 0; tries < 100 && !(await fetch(`http://127.0.0.1:${port}/status`).catch(() => false)); tries++)
    await sleep(100);
  const { sessionId, capabilities } = await command("/session", {
    capabilities: { alwaysMatch: { timeouts: { script: 280_000 } } },
  });
  for (const url of [site.url, new URL("../dist/flockproof.html", import.meta.url).href]) {
    await command(`/session/${sessionId}/url`, { url });
    const seen = await command(`/session/${sessionId}/execute/sync`, { script: `return (${mainFlow})()`, args: [] });
    console.log(`WebKitGTK ${capabilities.browserVersion}, ${new URL(url).protocol} passed ${seen.length} steps.`);
  }
} finally {
  await site.close();
  if (driver.pid) process.kill(-driver.pid);
}
