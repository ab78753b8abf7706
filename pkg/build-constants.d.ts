// What the site's build puts into the browser bundles.

/** The engine's WebAssembly, packed with xz and in base64. */
declare const ENGINE_BASE64: string;
/** The bundled worker. */
declare const WORKER_SOURCE: string;
/** The z3 files without their ending, and the size of the gzipped one before and after unpacking. */
declare const Z3_FILE: { stem: string; bytes: number; unpackedBytes: number };
/** The name of the script that is loaded on demand. */
declare const EXTRAS_FILE: string;
declare const STYLES: string;
/** For the service worker: the version, and each file with its integrity hash. */
declare const SITE: { version: string; files: [string, string][] };
/** The pages of docs/, as HTML. `moved` leads from a page's former anchors to the `PAGE.ANCHOR` that each has today. */
declare const MANUAL: { name: string; title: string; section: string; html: string; moved: Record<string, string> }[];
