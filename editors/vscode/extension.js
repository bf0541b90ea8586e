// Starts `conatus lsp` for agent programs and systems.

const { execFile } = require("node:child_process");
const path = require("node:path");
const { promisify } = require("node:util");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const LANGUAGES = ["2apl", "3apl", "mas", "mst", "agentc", "agentspeak", "mas2j"];
const SETTING = "conatus.path";
const PROBE_MILLISECONDS = 20_000;

/** @type {LanguageClient | undefined} */
let client;

/** Starts and stops take turns, so that two servers never run at once. */
let turn = Promise.resolve();

/** @param {vscode.ExtensionContext} context */
function activate(context) {
  const outputChannel = vscode.window.createOutputChannel("conatus");
  const restart = () => {
    turn = turn.then(stop).then(() => start(context.extensionPath, outputChannel));
    return turn;
  };
  context.subscriptions.push(
    outputChannel,
    vscode.commands.registerCommand("conatus.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && restart()),
  );
  return restart();
}

function deactivate() {
  return turn.then(stop);
}

/**
 * @param {string} cwd Never the workspace, since Windows seeks a command there before it tries the PATH.
 * @param {vscode.OutputChannel} outputChannel
 */
async function start(cwd, outputChannel) {
  const command = binary();
  try {
    // The client library would report a missing or old binary as a series of crashes.
    await promisify(execFile)(command, ["lsp", "--help"], { cwd, timeout: PROBE_MILLISECONDS });
    const documentSelector = LANGUAGES.map((language) => ({ scheme: "file", language }));
    const server = { command, args: ["lsp"], options: { cwd } };
    client = new LanguageClient("conatus", "conatus", server, { documentSelector, outputChannel });
    await client.start();
  } catch (error) {
    void complain(command, /** @type {NodeJS.ErrnoException} */ (error));
  }
}

async function stop() {
  const old = client;
  client = undefined;
  // A server that has crashed cannot be stopped, and need not be.
  await old?.dispose().catch(() => {});
}

function binary() {
  const chosen = String(vscode.workspace.getConfiguration().get(SETTING) || "conatus");
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  return folder && path.basename(chosen) !== chosen ? path.resolve(folder.uri.fsPath, chosen) : chosen;
}

/**
 * @param {string} command
 * @param {NodeJS.ErrnoException} error
 */
async function complain(command, error) {
  const message =
    error.code === "ENOENT"
      ? `Cannot find "${command}". Install conatus, or give its path in the setting ${SETTING}.`
      : `Cannot start "${command} lsp": ${error.message}`;
  if (await vscode.window.showErrorMessage(message, "Open the setting")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", SETTING);
  }
}

module.exports = { activate, deactivate };
