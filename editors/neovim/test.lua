-- Uses the server with the shipped settings. `ws2rs` must be on the PATH.
--   nvim --clean --headless -u editors/neovim/ws2rs.lua -l editors/neovim/test.lua

local folder = vim.fn.tempname()
vim.fn.mkdir(folder .. "/.git", "p")

local function write(name, text)
  local file = assert(io.open(folder .. "/" .. name, "wb"))
  file:write(text)
  file:close()
end

local function open(name, text)
  write(name, text)
  vim.cmd.edit(folder .. "/" .. name)
  assert(vim.wait(20000, function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end), "no server")
end

local function eventually(what, is_so)
  assert(vim.wait(20000, is_so), what)
end

vim.o.swapfile = false
write("library.wsa", "; Doubles.\ntwice: mul 2 ret\n")

open("main.wsa", 'push 1 call twise pnum exit\ninclude "library"\n')
eventually("a diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
vim.api.nvim_win_set_cursor(0, { 1, 13 })
vim.lsp.buf.code_action({ apply = true })
eventually("the fix", function() return #vim.diagnostic.get(0) == 0 end)
assert(vim.fn.getline(1) == "push 1 call twice pnum exit")
vim.lsp.buf.rename("double")
eventually("the rename", function() return vim.fn.getline(1):find("double") ~= nil end)
vim.lsp.buf.definition()
eventually("the definition", function() return vim.fn.getline(".") == "double: mul 2 ret" end)

local library, main = vim.fn.bufnr("library.wsa"), vim.fn.bufnr("main.wsa")
vim.cmd.sbuffer(main)
local function has_depth(depth)
  local first = vim.lsp.inlay_hint.get({ bufnr = main })[1]
  return first and first.inlay_hint.label == "depth " .. depth
end
eventually("the depth", function() return has_depth(0) end)
vim.api.nvim_buf_set_lines(library, 1, 2, true, { "double: dup ret" })
eventually("the depth after an edit of the library", function() return has_depth(1) end)

open("raw.ws", "   \t\n\t\n \t\n\n\n")
eventually("the hints", function() return #vim.lsp.inlay_hint.get({ bufnr = 0 }) == 3 end)
assert(vim.lsp.inlay_hint.get({ bufnr = 0 })[1].inlay_hint.label == "push 1")
eventually("the colours", function() return #(vim.lsp.semantic_tokens.get_at_pos(0, 0, 0) or {}) == 1 end)
print("Neovim passes\n")
