// Greets every other greeter in the network, and answers their greetings.
// Usage: node greeter.js earshot gateway [OPTION...]
const { spawn } = require("node:child_process");
const { createInterface } = require("node:readline");

const [command, ...options] = process.argv.length > 2 ? process.argv.slice(2) : ["earshot", "gateway"];
const gateway = spawn(command, options, { stdio: ["pipe", "pipe", "inherit"] });
const waiting = new Map();
const greeted = new Set();
let lastId = 0;

function write(message) {
  gateway.stdin.write(JSON.stringify({ jsonrpc: "2.0", ...message }) + "\n");
}

function call(method, params) {
  return new Promise((resolve, reject) => {
    waiting.set(++lastId, { resolve, reject });
    write({ id: lastId, method, params });
  });
}

function greet(peer) {
  greeted.add(peer);
  call("request", { to: peer, topic: "greet", text: "Hello from Node.js" }).then(
    (answer) => console.log(`${peer}: ${answer.text}`),
    (error) => console.error(error.message),
  );
}

createInterface({ input: gateway.stdout }).on("line", (line) => {
  const { id, method, params, result, error } = JSON.parse(line);
  if (method === "answer") {
    write({ id, result: { text: `Node.js heard: ${params.text}` } });
  } else if (method === "matches") {
    for (const { origin } of params.matches) {
      if (!greeted.has(origin)) greet(origin);
    }
  } else if (waiting.has(id)) {
    const { resolve, reject } = waiting.get(id);
    waiting.delete(id);
    if (error) reject(new Error(error.message));
    else resolve(result);
  }
});
gateway.on("exit", (code) => process.exit(code ?? 1));

// When this program ends, so does the gateway's input, and the node says goodbye.
call("whenReady").then(async (me) => {
  greeted.add(me.id);
  await call("onRequest", { topic: "greet" });
  await call("publish", { key: "greeter", value: "Node.js" });
  await call("watch", { key: "greeter" });
});
