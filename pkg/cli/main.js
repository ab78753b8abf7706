#!/usr/bin/env node
// The flockproof command: picks the subcommand, and turns errors into messages and exit codes.
import { readFileSync } from "node:fs";
import { StoppedError } from "../errors.js";
import { help, parseArguments, UsageError } from "./arguments.js";
import { combine, convert, synthesize } from "./build.js";
import { grade } from "./grade.js";
import { EXIT, reportBadInput } from "./output.js";
import { check, infer, verify } from "./prove.js";
import { explore, simulate } from "./run.js";
import { serve } from "./serve.js";

/** @type {Record<string, import("./arguments.js").Command>} */
const COMMANDS = { verify, check, infer, explore, simulate, synthesize, combine, convert, grade, serve };

/**
 * @param {string[]} words
 * @returns {Promise<number>}
 */
async function main([name, ...words]) {
  if (name === "--version" || name === "-v") {
    console.log(JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version);
    return 0;
  }
  const isKnown = Object.hasOwn(COMMANDS, name);
  if (["help", "--help", "-h"].includes(name) || (isKnown && (words.includes("--help") || words.includes("-h")))) {
    console.log(help(isKnown ? { [name]: COMMANDS[name] } : COMMANDS));
    return 0;
  }
  if (!isKnown)
    throw new UsageError(`${name ? `There is no command "${name}".` : "A command is needed."}\n\n${help(COMMANDS)}`);
  const { operands, flags } = parseArguments(name, COMMANDS[name], words);
  try {
    return await COMMANDS[name].run(operands, flags);
  } catch (error) {
    return reportBadInput(operands[0], error, flags.json);
  }
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  const isExpected = error instanceof UsageError || error instanceof StoppedError;
  console.error(isExpected ? `flockproof: ${error.message}` : error);
  // Never Node's own code 1, which means "refuted".
  process.exitCode = error instanceof UsageError ? EXIT.error : EXIT.unknown;
}
