-- Requests about the project of one buffer.

local NAME = 'cmake_analyzer'
local COMPLETION_TIMEOUT_MS = 1000

---@class cmake_analyzer.Server
---@field client vim.lsp.Client
---@field uri string any file of the project
local Server = { NAME = NAME }
Server.__index = Server

function Server.complain(message)
  vim.notify('cmake-analyzer: ' .. message, vim.log.levels.ERROR)
end

--- For the current buffer, or else for a CMake buffer that is shown beside it.
---@return cmake_analyzer.Server?
function Server.current()
  for _, buffer in ipairs({ vim.api.nvim_get_current_buf(), unpack(vim.fn.tabpagebuflist()) }) do
    local client = vim.lsp.get_clients({ name = NAME, bufnr = buffer })[1]
    if client then
      return setmetatable({ client = client, uri = vim.uri_from_bufnr(buffer) }, Server)
    end
  end
end

function Server:request(method, params, on_result)
  self.client:request(method, params, function(failure, result)
    if failure then
      Server.complain(failure.message)
    else
      on_result(result)
    end
  end)
end

--- One of the server's own requests.
function Server:ask(name, params, on_result)
  self:request('cmakeAnalyzer/' .. name, vim.tbl_extend('keep', params, { uri = self.uri }), on_result)
end

--- Completion cannot wait for a callback.
function Server:ask_now(name)
  local reply = self.client:request_sync('cmakeAnalyzer/' .. name, { uri = self.uri }, COMPLETION_TIMEOUT_MS)
  return reply and reply.result
end

function Server:cursor()
  return vim.lsp.util.make_position_params(0, self.client.offset_encoding)
end

function Server:set(key, value)
  local settings = vim.tbl_deep_extend('force', self.client.settings, { cmakeAnalyzer = { [key] = value } })
  self.client.settings = settings
  self.client:notify('workspace/didChangeConfiguration', { settings = settings })
end

return Server
