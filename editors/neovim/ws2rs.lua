-- Whitespace for Neovim 0.11 or later. Copy this file to ~/.config/nvim/plugin/.

vim.filetype.add({ extension = { ws = "whitespace", wsa = "wsa", wsasm = "wsa" } })

vim.lsp.config("ws2rs", {
  cmd = { "ws2rs", "lsp" },
  filetypes = { "whitespace", "wsa" },
  root_markers = { ".git" },
  -- For a program with a bridge, add `bridge = "src/main.rs"`.
  settings = { ws2rs = { include = {} } },
})
vim.lsp.enable("ws2rs")

vim.api.nvim_create_autocmd("FileType", {
  pattern = { "whitespace", "wsa" },
  ---@param event { buf: integer, match: string }
  callback = function(event)
    vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    if event.match == "wsa" then
      vim.bo.commentstring = "; %s"
      return
    end
    -- Every blank is code: show it, and let nothing add, trim or expand one.
    vim.cmd("setlocal noexpandtab softtabstop=0 shiftwidth=0 noautoindent nosmartindent")
    vim.cmd("setlocal nofixendofline textwidth=0 list listchars=space:·,tab:→\\ ,eol:↵")
  end,
})

-- EditorConfig may ask for the same changes, and has its say later.
local properties = require("editorconfig").properties
for _, name in ipairs({ "indent_style", "indent_size", "trim_trailing_whitespace", "insert_final_newline" }) do
  local usual = properties[name]
  ---@param buffer integer
  properties[name] = function(buffer, ...)
    if vim.filetype.match({ buf = buffer }) ~= "whitespace" then
      usual(buffer, ...)
    end
  end
end

-- A blank has no ink to colour, so each group of instructions gets a background.
local groups = { number = "DiffChange", operator = "DiffText", variable = "DiffDelete", string = "DiffAdd", keyword = "Visual", ["function"] = "Search" }
for kind, group in pairs(groups) do
  vim.api.nvim_set_hl(0, "@lsp.type." .. kind .. ".whitespace", { link = group, default = true })
end
