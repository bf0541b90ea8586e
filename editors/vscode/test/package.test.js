// The contents of the file that `npm run package` has made.

const assert = require("node:assert/strict");
const { once } = require("node:events");
const path = require("node:path");
const { test } = require("node:test");
const { promisify } = require("node:util");
const yauzl = require("yauzl");
const { packages } = require("../package-lock.json");
const { main, contributes } = require("../package.json");

test("the package holds what the extension loads, and no tools", async () => {
  const archive = await promisify(yauzl.open)(path.join(__dirname, "../conatus.vsix"));
  const names = new Set();
  await once(archive.on("entry", (entry) => names.add(entry.fileName.replace(/^extension\//, ""))), "end");
  const grammars = contributes.grammars.map((grammar) => grammar.path);
  const configurations = contributes.languages.map((language) => language.configuration);
  for (const name of [main, "node_modules/vscode-languageclient/node.js", ...grammars, ...configurations]) {
    assert.ok(names.has(name), name);
  }
  for (const [folder, { dev }] of Object.entries(packages).filter(([folder]) => folder)) {
    assert.equal(names.has(`${folder}/package.json`), !dev, folder);
  }
});

test("the lock file names no registry", () => {
  assert.deepEqual(Object.values(packages).filter((entry) => entry.resolved), []);
});
