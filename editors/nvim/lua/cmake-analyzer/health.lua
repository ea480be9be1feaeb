-- :checkhealth cmake-analyzer

local health = vim.health
local NAME = require('cmake-analyzer.server').NAME
local TIMEOUT_MS = 10000

local function check_program(command)
  if type(command) ~= 'table' then
    return health.info('The server is started by a function')
  end
  local started, process = pcall(vim.system, { command[1], '--version' }, { text = true })
  local result = started and process:wait(TIMEOUT_MS)
  if result and result.code == 0 then
    health.ok(('%s at %s'):format(vim.trim(result.stdout), vim.fn.exepath(command[1])))
  else
    health.error(('`%s` does not start'):format(command[1]), {
      'Put cmake-analyzer on PATH, or name it:',
      ("vim.lsp.config('%s', { cmd = { '/path/to/cmake-analyzer', 'server' } })"):format(NAME),
    })
  end
end

local function check_cmake(named)
  local found = vim.fn.exepath(named or 'cmake')
  if found ~= '' then
    health.ok('Modules and help come from ' .. found)
  else
    health.warn('No CMake was found, so there is no help and most modules are assumed', {
      'Install CMake, or set `cmakePath`.',
    })
  end
end

local function describe(client)
  local buffer = next(client.attached_buffers)
  local reply = buffer and client:request_sync('cmakeAnalyzer/project', { uri = vim.uri_from_bufnr(buffer) }, TIMEOUT_MS)
  local project = reply and reply.result
  if project then
    health.ok(('%s: configuration "%s", build directory %s'):format(project.source, project.config, project.buildDirectory))
  else
    health.info(('The server for %s knows of no project'):format(client.root_dir or 'single files'))
  end
end

local M = {}

function M.check()
  health.start('cmake-analyzer')
  if vim.fn.has('nvim-0.11') == 0 then
    return health.error('Neovim 0.11 or later is needed')
  end
  local config = vim.lsp.config[NAME]
  check_program(config.cmd)
  check_cmake(vim.tbl_get(config, 'settings', 'cmakeAnalyzer', 'cmakePath'))
  local clients = vim.lsp.get_clients({ name = NAME })
  vim.iter(clients):each(describe)
  if #clients == 0 then
    health.info(("No server is running. After vim.lsp.enable('%s'), one starts with the first CMake file."):format(NAME))
  end
end

return M
