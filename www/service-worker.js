// Keeps the site working offline. A version is stored whole or not at all, and each file is checked against its hash.

const worker = /** @type {any} */ (globalThis);
/** Several sites can share an origin, and so its caches. */
const PREFIX = `flockproof ${worker.registration.scope} `;
const CURRENT = PREFIX + SITE.version;

/** Oldest first. */
const ownCaches = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX));

async function install() {
  const download = async (/** @type {[string, string]} */ [file, integrity]) => {
    // z3's name is its hash. Its bytes cannot be checked, since a server may declare them an encoding and have them unpacked.
    const response = await (file.startsWith("z3-")
      ? ((await caches.match(file)) ?? fetch(file))
      : fetch(file, { integrity, cache: "no-cache" }));
    if (!response.ok) throw new Error(`${file} is missing`);
    // A copy, since a response that was redirected may not answer a navigation.
    return new Response(await response.blob(), {
      headers: { "Content-Type": response.headers.get("Content-Type") ?? "" },
    });
  };
  const responses = await Promise.all(SITE.files.map(download));
  const cache = await caches.open(CURRENT);
  await Promise.all(SITE.files.map(([file], at) => cache.put(file, responses[at])));
  await worker.skipWaiting();
}

/** The version before stays, for tabs that are still open. Its script and its z3 have addresses of their own. */
async function activate() {
  const older = (await ownCaches()).filter((name) => name !== CURRENT);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function respond(request) {
  const isPage = request.mode === "navigate";
  const address = isPage ? request.url.replace(/[?#].*/, "").replace(/\/$/, "/index.html") : request.url;
  const stored = await caches.match(address, { cacheName: CURRENT, ignoreSearch: !address.includes("?") });
  return stored ?? (isPage ? undefined : await caches.match(address)) ?? fetch(request);
}

worker.addEventListener("install", (/** @type {any} */ event) => event.waitUntil(install()));
worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (/** @type {any} */ event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(worker.registration.scope))
    event.respondWith(respond(event.request));
});
