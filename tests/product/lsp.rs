//! `conatus lsp` as a process, with Neovim as its client and with a broken one.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::{Folder, Outcome, assert_has};

const BOSS: &str = "Include: worker
Plans: print('😀 café'); B(dirty(Room)); print(Room)
";

const WORKER: &str = "Interface:
  /** @belief The room needs a mop. */
  dirty(Room)
Beliefs: /* 😀 */ dirty(hall).
";

/// It uses only what Neovim has had since 0.7.
const SESSION: &str = r#"
local function await(what, condition)
  assert(vim.wait(60000, condition, 10), 'gave up waiting for ' .. what)
end

local function marked(code)
  for _, it in ipairs(vim.diagnostic.get(0)) do
    if it.code == code then return vim.fn.getline(it.lnum + 1):sub(it.col + 1, it.end_col) end
  end
end

local function session()
  vim.o.hidden = true
  local id = vim.lsp.start_client({ cmd = { vim.env.CONATUS, 'lsp', '--stdio' }, root_dir = vim.fn.getcwd() })
  local function edit(file, word)
    vim.cmd('edit ' .. file)
    vim.lsp.buf_attach_client(0, id)
    await('the server', function() return (vim.lsp.get_client_by_id(id) or {}).initialized end)
    vim.fn.cursor(1, 1)
    assert(vim.fn.search(word) > 0, word)
  end
  local function ask(method, more)
    local parameters = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'), more or {})
    local answer = assert(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, parameters, 60000))[id]
    return assert(answer.result, vim.inspect(answer))
  end

  edit('boss.2apl', 'dirty')
  await('the missing entry', function() return marked('missing-interface-entry') == 'dirty(Room)' end)
  local range = vim.lsp.util.make_range_params(0, 'utf-16').range
  local fixes = ask('codeAction', { range = range, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, 'utf-16')
  await('the fix', function() return #vim.diagnostic.get(0) == 0 end)

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "Plans: print('😀'); wég()" })
  await('the new mistake', function() return marked('undefined-procedure') == 'wég()' end)
  vim.api.nvim_buf_set_lines(0, -2, -1, true, {})
  await('its removal', function() return #vim.diagnostic.get(0) == 0 end)

  vim.fn.cursor(1, 1)
  vim.fn.search('dirty(Room)')
  assert(ask('hover').contents.value:find('The room needs a mop.', 1, true), 'the hover lacks the comment')
  local definition = ask('definition')[1]
  vim.lsp.util.apply_workspace_edit(ask('rename', { newName = 'vuïl' }), 'utf-16')
  vim.lsp.util.jump_to_location(definition, 'utf-16')
  assert(vim.fn.expand('%:t') == 'worker.2apl', 'the definition is in another file')
  assert(vim.fn.getline('.'):sub(vim.fn.col('.')) == 'vuïl(hall).', 'the definition is elsewhere')
  vim.cmd('wall')
end

local succeeded, problem = xpcall(session, debug.traceback)
if not succeeded then io.stderr:write(problem) end
vim.cmd(succeeded and 'qall!' or 'cquit')
"#;

#[test]
fn neovim_gets_diagnostics_navigates_renames_and_applies_a_fix() {
    let folder =
        Folder::with(&[("my café/boss.2apl", BOSS), ("my café/worker.2apl", WORKER), ("session.lua", SESSION)]);
    let outcome: Outcome = Command::new("nvim")
        .args(["--headless", "--clean", "-n", "-c", "luafile ../session.lua", "-c", "cquit"])
        .current_dir(folder.path("my café"))
        .envs(["HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"].map(|name| (name, folder.path("home"))))
        .env("CONATUS", env!("CARGO_BIN_EXE_conatus"))
        .stdin(Stdio::null())
        .output()
        .expect("this test needs Neovim; on Debian, run `sudo apt-get install neovim`")
        .into();
    assert_eq!(outcome.status, Some(0), "{}", outcome.errors);
    let boss = BOSS.replace("Plans:", "Interface:\n  dirty(_)\n\nPlans:");
    assert_eq!(folder.read("my café/boss.2apl"), boss.replace("dirty", "vuïl"));
    assert_eq!(folder.read("my café/worker.2apl"), WORKER.replace("dirty", "vuïl"));
}

#[test]
fn malformed_messages_get_errors_and_do_not_end_the_server() {
    let mut server = Folder::with(&[]).command("lsp").current_dir(".").stdin(Stdio::piped()).spawn().unwrap();
    let mut input = server.stdin.take().unwrap();
    for body in [
        r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}"#,
        "{not JSON",
        r#"{"jsonrpc":"2.0","id":2}"#,
        r#"{"jsonrpc":"2.0","id":3,"method":"shutdown"}"#,
        r#"{"jsonrpc":"2.0","method":"exit"}"#,
    ] {
        write!(input, "stray text\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }
    let outcome = Outcome::from(server.wait_with_output().unwrap());
    assert_has(&outcome.output, r#""id":null,"error":{"code":-32700"#);
    assert_has(&outcome.output, r#""id":2,"error":{"code":-32600"#);
    assert_has(&outcome.output, r#""id":3,"result":null"#);
    assert_eq!(outcome.status, Some(0));
}
