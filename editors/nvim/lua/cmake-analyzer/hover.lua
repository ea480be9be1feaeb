-- A hover whose links can be followed.
--
-- Neovim hides a link's address, yet sizes and wraps the window as though it were there.

local Server = require('cmake-analyzer.server')
local link = require('cmake-analyzer.link')

local WIDEST = 120

--- Leaves each link's address empty, and gives the addresses in order.
local function without_addresses(markdown)
  local addresses = {}
  local text = markdown:gsub('%]%((file://[^%s()]*#L%d+)%)', function(address)
    table.insert(addresses, address)
    return ']()'
  end)
  return text, addresses
end

local function links_in(buffer, addresses)
  local links = {}
  for number, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, -1, false)) do
    for after in line:gmatch('%]%(%)()') do
      table.insert(links, { line = number - 1, stop = after - 1, target = addresses[#links + 1] })
    end
  end
  -- Where the project's own text looks like an emptied link, no address can be told from the next.
  return #links == #addresses and links or {}
end

local function wrap_at_words(float)
  local options = vim.wo[float]
  options.linebreak, options.breakindent, options.breakindentopt = true, true, 'shift:2'
  vim.api.nvim_win_set_height(float, math.min(vim.api.nvim_win_text_height(float, {}).all, vim.o.lines))
end

local M = {}

--- As vim.lsp.buf.hover(): a second call enters the window, where <CR> follows a link.
function M.show()
  local server, window = Server.current(), vim.api.nvim_get_current_win()
  if not server then
    return vim.lsp.buf.hover()
  end
  local cursor = server:cursor()
  server:request('textDocument/hover', cursor, function(hover)
    if not vim.deep_equal(cursor, server:cursor()) then
      return
    elseif not hover then
      return vim.notify('No information available')
    end
    local text, addresses = without_addresses(hover.contents.value)
    local options = { focus_id = 'textDocument/hover', max_width = WIDEST }
    local buffer, float = vim.lsp.util.open_floating_preview(vim.split(text, '\n'), 'markdown', options)
    wrap_at_words(float)
    link.map(buffer, links_in(buffer, addresses), window)
  end)
end

--- Takes over K only where it has Neovim's own meaning.
function M.attach(buffer)
  vim.api.nvim_buf_call(buffer, function()
    if vim.fn.maparg('K', 'n', false, true).desc == 'vim.lsp.buf.hover()' then
      vim.keymap.set('n', 'K', M.show, { buffer = buffer, desc = 'Hover of cmake-analyzer' })
    end
  end)
end

return M
