-- Shows a report of the server in a split, with links.

local link = require('cmake-analyzer.link')

local FILETYPE = 'cmake-analyzer'
local HIGHLIGHTS = { { '^%S', 'Title' }, { '^%s*%+ ', 'Added' }, { '^%s*%- ', 'Removed' } }
local namespace = vim.api.nvim_create_namespace('cmake-analyzer.report')

local function fill(buffer, report, encoding)
  local lines = vim.split(report.text:gsub('\n$', ''), '\n')
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  for number, line in ipairs(lines) do
    for _, highlight in ipairs(HIGHLIGHTS) do
      if line:find(highlight[1]) then
        vim.api.nvim_buf_set_extmark(buffer, namespace, number - 1, 0, { end_col = #line, hl_group = highlight[2] })
      end
    end
  end
  return vim.tbl_map(function(it)
    local line = it.range.start.line
    local start = vim.str_byteindex(lines[line + 1], encoding, it.range.start.character, false)
    local stop = vim.str_byteindex(lines[line + 1], encoding, it.range['end'].character, false)
    vim.api.nvim_buf_set_extmark(buffer, namespace, line, start, { end_col = stop, hl_group = 'Directory' })
    return { line = line, stop = stop, target = it.target }
  end, report.links)
end

local function close_earlier_report()
  for _, buffer in ipairs(vim.fn.tabpagebuflist()) do
    if vim.api.nvim_buf_is_valid(buffer) and vim.bo[buffer].filetype == FILETYPE then
      vim.api.nvim_buf_delete(buffer, { force = true })
    end
  end
end

local M = {}

--- A callback for a request that returns a report.
function M.opener(server)
  return function(report)
    close_earlier_report()
    local buffer = vim.api.nvim_create_buf(false, true)
    link.map(buffer, fill(buffer, report, server.client.offset_encoding), vim.api.nvim_get_current_win())
    local height = math.min(vim.api.nvim_buf_line_count(buffer) + 1, math.floor(vim.o.lines / 2))
    local window = vim.api.nvim_open_win(buffer, true, { split = 'below', height = height, style = 'minimal' })
    vim.wo[window].wrap = false
    vim.wo[window].statusline = ' cmake-analyzer   <CR> follows a link, q closes'
    vim.bo[buffer].modeline = false
    vim.bo[buffer].modifiable = false
    vim.bo[buffer].bufhidden = 'wipe'
    vim.bo[buffer].filetype = FILETYPE
    vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, nowait = true })
  end
end

return M
