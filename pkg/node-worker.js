// The entry of a worker thread in Node.
import { parentPort } from "node:worker_threads";
import { serveJobs } from "./worker.js";
import { loadZ3 } from "./z3-node.js";

parentPort?.on(
  "message",
  serveJobs((reply) => parentPort?.postMessage(reply), loadZ3),
);
