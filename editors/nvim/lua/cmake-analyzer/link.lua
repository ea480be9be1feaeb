-- Follows the server's links, which have the form file:///path#L12.

local M = {}

function M.follow(target, window)
  local uri, line = target:match('^(.*)#L(%d+)$')
  if vim.api.nvim_win_is_valid(window) then
    vim.api.nvim_set_current_win(window)
  end
  local start = { line = tonumber(line) - 1, character = 0 }
  vim.lsp.util.show_document({ uri = uri, range = { start = start, ['end'] = start } }, 'utf-8', { focus = true })
end

--- Makes <CR> follow the link at or after the cursor, or else the line's last one.
---@param links { line: integer, stop: integer, target: string }[] in order; lines and bytes count from 0
---@param window integer where the file is to be shown
function M.map(buffer, links, window)
  vim.keymap.set('n', '<CR>', function()
    local row, column = unpack(vim.api.nvim_win_get_cursor(0))
    local chosen
    for _, link in ipairs(links) do
      if link.line == row - 1 and not (chosen and chosen.stop > column) then
        chosen = link
      end
    end
    if chosen then
      M.follow(chosen.target, window)
    end
  end, { buffer = buffer, desc = 'Go to the place that this line names' })
end

return M
