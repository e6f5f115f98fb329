-- In a raw program a key changes one character, and opening and saving change none.
--   nvim --clean --headless -u editors/neovim/ws2rs.lua -l editors/neovim/typing.lua

local folder = vim.fn.tempname()
vim.fn.mkdir(folder, "p")
vim.lsp.enable("ws2rs", false)

-- What a user may have, and all of it changes blanks.
vim.cmd("set noswapfile noshowmode expandtab shiftwidth=4 softtabstop=4 smartindent cindent textwidth=5")
vim.keymap.set("i", "<Tab>", "wrong")
vim.fn.writefile({
  "[*]", "indent_style = space", "indent_size = 2", "max_line_length = 3", "end_of_line = crlf",
  "charset = utf-8-bom", "trim_trailing_whitespace = true", "insert_final_newline = true",
  "[*0.ws]", "insert_final_newline = false",
}, folder .. "/.editorconfig")

local count = 0

--- Without a text, the file is new.
local function open(text)
  count = count + 1
  local path = folder .. "/" .. count .. ".ws"
  if text then
    local file = assert(io.open(path, "wb"))
    file:write(text)
    file:close()
  end
  vim.cmd("silent edit " .. path)
  assert(not vim.bo.modified, "opening is a change")
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "tx", false)
end

local function expect(wanted, what)
  vim.cmd("silent write")
  local saved = assert(io.open(vim.api.nvim_buf_get_name(0), "rb")):read("a")
  assert(saved == wanted, ("%s: %s, not %s"):format(what, vim.inspect(saved), vim.inspect(wanted)))
end

for _, text in ipairs({
  "", "\n", "\n\n\n", " \t", "\t \n", " \r\n\t\r\n", " \r\n\t", " \r\n\t\n", " \r\t\r", "\0 \n\26", "\xe9 \n",
  "\xef\xbb\xbf \n", "\xef\xbb\xbf", "\xff\xfe \0\n\0", "vim: set ff=dos :\n",
}) do
  open(text)
  expect(text, "opened")
  vim.cmd("silent undo")
  expect(text, "undone")
  vim.cmd("silent edit!")
  expect(text, "opened again")
end

open(" \n")
press("A<Tab><Esc>")
vim.cmd("silent edit!")
expect(" \n", "reloaded")
vim.cmd("silent undo")
expect(" \t\n", "a reload undone")

local TYPED = { Space = " ", Tab = "\t", CR = "\n" }
local KEYS = { "Space", "Space", "Space", "Tab", "Tab", "CR", "BS", "BS", "Del" }
math.randomseed(30)
for round = 1, 300 do
  local text = ""
  for _ = 1, round % 25 do
    text = text .. ({ " ", " ", " ", "\t", "\n", "x" })[math.random(6)]
  end
  open((text ~= "" or round % 2 == 0) and text or nil)
  local cut = math.random(0, #text)
  local before, after = text:sub(1, cut), text:sub(cut + 1)
  local _, line_feeds = before:gsub("\n", "")
  local keys = (line_feeds + 1) .. "G0i" .. ("<Right>"):rep(#before:match("[^\n]*$"))
  for _ = 1, 30 do
    local key = KEYS[math.random(#KEYS)]
    -- At either end of the text Neovim rings its bell, which drops the keys that wait.
    if (key ~= "BS" or before ~= "") and (key ~= "Del" or after ~= "") then
      keys = keys .. (math.random(4) == 1 and "<S-" or "<") .. key .. ">"
      before = key == "BS" and before:sub(1, -2) or before .. (TYPED[key] or "")
      after = key == "Del" and after:sub(2) or after
    end
  end
  press(keys .. "<Esc>")
  expect(before .. after, vim.inspect(text) .. " " .. keys)
end

vim.cmd.edit(folder .. "/other.txt")
assert(vim.o.smarttab and vim.bo.expandtab and vim.bo.endofline, "other files have lost their settings")
print("Typing passes\n")
