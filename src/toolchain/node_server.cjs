// Runs one script many times in this process, each time with its modules loaded afresh. The argument
// is the script's path.
//
// Stdout is a socket. `sandbox/stream_call.rs` describes the requests and the replies.

const fs = require("fs");
const { Console } = require("console");
const Module = require("module");
const { Readable, Writable } = require("stream");

const [MARK, MOST_OUTPUT] = [0x4a554447, 32 << 20];
const [node, , script] = process.argv;
const inputFile = `${process.env.TMPDIR}/.stdin`;
const { exit } = process;
const usualGlobals = new Set(Object.keys(globalThis));

/** The current run. It has ended once it has an exit code.
 * @type {{code?: number, output: Buffer[], messages: Buffer[]}} */
let run;

/** @type {(length: number) => Buffer} */
function read(length) {
  const bytes = Buffer.alloc(length);
  for (let done = 0, count; done < length; done += count) {
    count = fs.readSync(1, bytes, done, length - done);
    if (count === 0) exit();
  }
  return bytes;
}

/** @type {(value: number) => Buffer} */
function number(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

/** @type {(chunks: Buffer[]) => Writable} */
function collector(chunks) {
  let length = 0;
  const write = (chunk, _encoding, done) => {
    if ((length += chunk.length) > MOST_OUTPUT) exit(1);
    if (run.code === undefined) chunks.push(chunk);
    done();
  };
  return new Writable({ write });
}

function start() {
  const [, ...words] = read(read(4).readInt32BE()).toString().split("\0").slice(0, -1);
  const input = read(read(4).readInt32BE());
  // Many scripts read descriptor 0 directly. A new file gets the lowest free descriptor.
  fs.writeFileSync(inputFile, input);
  try {
    fs.closeSync(0);
  } catch {
    // The last run has closed it.
  }
  if (fs.openSync(inputFile) !== 0) exit(1);

  run = { output: [], messages: [] };
  const stdin = Object.assign(Readable.from([input], { objectMode: false }), { fd: 0 });
  const [stdout, stderr] = [run.output, run.messages].map(collector);
  for (const [name, value] of Object.entries({ stdin, stdout, stderr })) {
    Object.defineProperty(process, name, { value, configurable: true });
  }
  globalThis.console = new Console(stdout, stderr);
  Object.assign(process, { argv: [node, script, ...words], exitCode: undefined });
  for (const name of Object.keys(globalThis)) if (!usualGlobals.has(name)) delete globalThis[name];
  for (const path of Object.keys(require.cache)) delete require.cache[path];
  setImmediate(() => Module._load(script, null, true));
}

process.exit = (code) => {
  run.code ??= code ?? process.exitCode ?? 0;
  throw new Error("the script has exited");
};

process.on("uncaughtException", (error) => {
  process.stderr.write(`${error?.stack ?? error}\nNode.js ${process.version}\n`);
  run.code ??= 1;
});

// Node sends this when the script has nothing left to do.
process.on("beforeExit", () => {
  const parts = [run.output, run.messages].map((chunks) => Buffer.concat(chunks));
  const sized = parts.flatMap((part) => [number(part.length), part]);
  const code = (run.code ?? process.exitCode ?? 0) & 255;
  fs.writeFileSync(1, Buffer.concat([number(MARK), number(code), ...sized]));
  start();
});

fs.writeFileSync(1, number(MARK));
start();
