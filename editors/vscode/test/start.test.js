// Starting the server, with stand-ins for VS Code and the client library.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { platform } = require("node:process");
const { test } = require("node:test");
const { compileFunction } = require("node:vm");

async function activate(setting, folder, isTrusted) {
  const seen = { messages: [], servers: [] };
  const ignore = () => {};
  const standIns = {
    vscode: {
      commands: { registerCommand: ignore },
      window: { createOutputChannel: ignore, showErrorMessage: (message) => void seen.messages.push(message) },
      workspace: {
        isTrusted,
        workspaceFolders: [{ uri: { fsPath: folder } }],
        getConfiguration: () => ({ get: () => setting }),
        onDidChangeConfiguration: ignore,
        onDidGrantWorkspaceTrust: ignore,
      },
    },
    "vscode-languageclient/node": {
      LanguageClient: function (_id, _name, { command, args }) {
        this.start = () => seen.servers.push([command, ...args]);
      },
    },
  };
  const extension = {};
  const load = compileFunction(fs.readFileSync(require.resolve("../extension.js"), "utf8"), ["require", "module"]);
  load((name) => standIns[name] ?? require(name), extension);
  await extension.exports.activate({ subscriptions: [], extensionPath: __dirname });
  return seen;
}

test("a missing binary gives one message, which names the setting", async () => {
  const { messages, servers } = await activate("./absent", __dirname, true);
  assert.deepEqual([messages.length, servers], [1, []]);
  assert.match(messages[0], /Cannot find ".*absent".*conatus\.path/);
});

test("a workspace's binary runs only if the workspace is trusted", { skip: platform === "win32" }, async (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "conatus-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  const binary = path.join(folder, "own");
  fs.writeFileSync(binary, "#!/bin/sh\n", { mode: 0o755 });
  assert.deepEqual(await activate("./own", folder, true), { messages: [], servers: [[binary, "lsp"]] });
  assert.deepEqual((await activate("./own", folder, false)).servers, []);
});
