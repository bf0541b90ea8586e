-- Starts `conatus lsp` for agent programs and systems, in Neovim 0.7 and later.

local group = vim.api.nvim_create_augroup("conatus", {})
local client

for suffix, filetype in pairs({ ["2apl"] = "2apl", ["3apl"] = "3apl", mas = "mas", mst = "mst", ac = "agentc", asl = "agentspeak", mas2j = "mas2j" }) do
  local options = { group = group, pattern = "*." .. suffix, command = "set ft=" .. filetype }
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, options)
end

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = { "2apl", "3apl", "mas", "mst", "agentc", "agentspeak", "mas2j" },
  callback = function()
    vim.bo.commentstring = "// %s"
    local config = { name = "conatus", cmd = { "conatus", "lsp" }, root_dir = vim.fn.getcwd() }
    if vim.lsp.start then
      vim.lsp.start(config)
      return
    end
    -- Neovim 0.7 neither reuses a client nor sets up completion.
    if not (client and vim.lsp.get_client_by_id(client)) then
      client = vim.lsp.start_client(config)
    end
    if client then
      vim.lsp.buf_attach_client(0, client)
      vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    end
  end,
})
