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

-- Neovim hides a file's last line feed, and gives a new file one. Here it is shown, as the empty
-- line after it, so that it can be typed and deleted like any other.
local function show_last_line_feed()
  if not (vim.bo.endofline and vim.bo.modifiable) then
    return
  end
  local modified, readonly, undolevels = vim.bo.modified, vim.bo.readonly, vim.bo.undolevels
  vim.bo.readonly = false
  if vim.fn.wordcount().bytes > 0 then
    -- This is no step of its own for Undo, and after a reload the earlier steps must stay.
    if vim.fn.undotree().seq_last == 0 or not pcall(vim.cmd.undojoin) then
      vim.bo.undolevels = -1
    end
    vim.api.nvim_buf_set_lines(0, -1, -1, true, { "" })
  end
  vim.bo.endofline = false
  vim.bo.modified, vim.bo.readonly, vim.bo.undolevels = modified, readonly, undolevels
end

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
    vim.cmd("setlocal noexpandtab softtabstop=0 varsofttabstop= shiftwidth=0 nomodeline")
    vim.cmd("setlocal noautoindent nosmartindent nocindent nolisp indentexpr= formatoptions=")
    vim.cmd("setlocal nofixendofline list listchars=space:·,tab:→\\ ,eol:↵")
    -- These also hide the mappings of plugins that complete or indent.
    for _, key in ipairs({ "Space", "Tab", "CR", "BS", "Del" }) do
      for _, shift in ipairs({ "", "S-" }) do
        vim.keymap.set("i", "<" .. shift .. key .. ">", "<" .. key .. ">", { buffer = true })
      end
    end
    show_last_line_feed()
  end,
})

-- With `smarttab`, Backspace takes a whole indent. All buffers share it, so it is off only meanwhile.
local has_taken_smarttab = false
vim.api.nvim_create_autocmd({ "BufEnter", "InsertEnter" }, {
  callback = function()
    if vim.bo.filetype == "whitespace" then
      has_taken_smarttab, vim.o.smarttab = has_taken_smarttab or vim.o.smarttab, false
    elseif has_taken_smarttab then
      has_taken_smarttab, vim.o.smarttab = false, true
    end
  end,
})

-- EditorConfig may ask for changes of blanks and line ends too, and has its say later.
local properties = require("editorconfig").properties
for name, usual in pairs(properties) do
  ---@param buffer integer
  properties[name] = function(buffer, ...)
    if vim.bo[buffer].filetype ~= "whitespace" and vim.filetype.match({ buf = buffer }) ~= "whitespace" then
      usual(buffer, ...)
    end
  end
end

-- A blank has no ink to colour, so each group of instructions gets a background.
local groups = { number = "DiffChange", operator = "DiffText", variable = "DiffDelete", string = "DiffAdd", keyword = "Visual", ["function"] = "Search" }
for kind, group in pairs(groups) do
  vim.api.nvim_set_hl(0, "@lsp.type." .. kind .. ".whitespace", { link = group, default = true })
end
