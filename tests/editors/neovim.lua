-- Drives real Neovim through the project beside this file.
--
--   nvim --headless --clean -l neovim.lua SERVER PLUGIN PROJECT

local server, plugin, project = unpack(arg)
local TIMEOUT_MS = 60000

local function wait_for(what, condition)
  local result
  local met = vim.wait(TIMEOUT_MS, function()
    result = condition()
    return result
  end, 20)
  assert(met, ('gave up waiting for %s; diagnostics: %s'):format(what, vim.inspect(vim.diagnostic.get())))
  return result
end

local function assert_has(text, part)
  assert(text:find(part, 1, true), ('%q is not in:\n%s'):format(part, text))
end

local function keys(typed)
  vim.api.nvim_feedkeys(vim.keycode(typed), 'mtx', false)
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

local function go_to(text)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search('\\V' .. text, 'c') > 0, ('%q is not in:\n%s'):format(text, text_of(0)))
end

local function open(file)
  vim.cmd.edit(vim.fn.fnameescape(vim.fs.joinpath(project, file)))
  wait_for('the server', function()
    return vim.lsp.get_clients({ bufnr = 0 })[1]
  end)
  return vim.api.nvim_get_current_buf()
end

local function wait_until_at(place)
  wait_for('a jump to ' .. place, function()
    return ('%s:%d'):format(vim.api.nvim_buf_get_name(0), vim.fn.line('.')) == vim.fs.joinpath(project, place)
  end)
end

--- Presses K twice, which leaves the cursor in the hover, and gives its text.
local function enter_hover()
  local source = vim.api.nvim_get_current_buf()
  keys('K')
  local window = wait_for('the hover', function()
    local window = vim.b[source].lsp_floating_preview
    return window and vim.api.nvim_win_is_valid(window) and window
  end)
  keys('K')
  wait_for('the cursor in the hover', function()
    return vim.api.nvim_get_current_win() == window
  end)
  return text_of(0)
end

local function hover_of_app()
  open('CMakeLists.txt')
  go_to('app src/main.cpp')
  local text = enter_hover()
  vim.cmd.close()
  return text
end

local function report(command)
  vim.cmd('CMakeAnalyzer ' .. command)
  wait_for('the report of ' .. command, function()
    return vim.bo.filetype == 'cmake-analyzer'
  end)
  return text_of(0)
end

--- The text that is drawn as underlined for the diagnostic with `code`.
local function underlined(buffer, code)
  for _, diagnostic in ipairs(vim.diagnostic.get(buffer)) do
    local drawn = vim.inspect_pos(buffer, diagnostic.lnum, diagnostic.col).extmarks
    local is_underline = function(mark)
      return mark.opts.hl_group == 'DiagnosticUnderlineError'
    end
    if diagnostic.code == code and vim.iter(drawn):any(is_underline) then
      local range = { diagnostic.lnum, diagnostic.col, diagnostic.end_lnum, diagnostic.end_col, {} }
      return table.concat(vim.api.nvim_buf_get_text(buffer, unpack(range)), '\n')
    end
  end
end

local steps = {}
local function step(name, run)
  table.insert(steps, { name = name, run = run })
end

step('a hover shows what a target gets, and leads to the origin of a value', function()
  open('CMakeLists.txt')
  go_to('app src/main.cpp')
  local text = enter_hover()
  for _, part in ipairs({ 'executable', 'Debug', 'codec/api', 'CODEC_CHANNELS=2', 'CHECKS', 'player' }) do
    assert_has(text, part)
  end
  go_to('CODEC_CHANNELS')
  keys('<CR>')
  wait_until_at('codec/CMakeLists.txt:3')
end)

step('definition goes to the call that spells the name', function()
  open('player/CMakeLists.txt')
  go_to('codec)')
  vim.lsp.buf.definition()
  wait_until_at('codec/CMakeLists.txt:2')
end)

step('the quickfix list holds each value at its origin', function()
  open('CMakeLists.txt')
  go_to('PRIVATE \\zsplayer')
  vim.cmd('CMakeAnalyzer values')
  wait_for('the quickfix list', function()
    return vim.bo.buftype == 'quickfix'
  end)
  go_to('for consumers: feature cxx_std_20')
  go_to('define CODEC_CHANNELS=2  via codec')
  keys('<CR>')
  wait_until_at('codec/CMakeLists.txt:3')
  vim.cmd.cclose()
end)

step('show, why and diff open reports with links', function()
  assert_has(report('show player'), '-Wall')
  keys('q')
  assert_has(report('diff config Release'), 'CHECKS')
  keys('q')
  open('CMakeLists.txt')
  assert_has(report('why app CODEC_INTERNAL'), 'PRIVATE')
  go_to('codec/CMakeLists.txt:3')
  keys('<CR>')
  wait_until_at('codec/CMakeLists.txt:3')
  vim.cmd.only()
end)

step('the configuration and the preset can be chosen', function()
  assert(vim.deep_equal(vim.fn.getcompletion('CMakeAnalyzer preset ', 'cmdline'), { 'small' }))
  vim.cmd('CMakeAnalyzer config Release')
  assert_has(hover_of_app():match('[^\n]*'), 'Release')
  vim.cmd('CMakeAnalyzer config -')
  vim.cmd('CMakeAnalyzer preset small')
  assert_has(hover_of_app():match('[^\n]*'), 'MinSizeRel')
end)

step('a typed conflict and cycle are underlined, and an unsaved edit in another file mends one', function()
  local top = open('CMakeLists.txt')
  keys('Goset_property(TARGET app PROPERTY POSITION_INDEPENDENT_CODE OFF)<Esc>')
  keys('otarget_compile_options(app PRIVATE $<lt>TARGET_PROPERTY:app,COMPILE_OPTIONS>)<Esc>')
  assert_has(wait_for('the conflict', function()
    return underlined(top, 'pic-conflict')
  end), 'OFF')
  assert_has(wait_for('the cycle', function()
    return underlined(top, 'genex-cycle')
  end), 'TARGET_PROPERTY')

  open('codec/CMakeLists.txt')
  go_to('ON)')
  keys('cwOFF<Esc>')
  assert(vim.bo.modified)
  open('CMakeLists.txt')
  wait_for('the cycle alone', function()
    return underlined(top, 'genex-cycle') and not underlined(top, 'pic-conflict')
  end)
end)

step('the health check finds the server and the project', function()
  vim.cmd.checkhealth('cmake-analyzer')
  local text = text_of(0)
  assert_has(text, project)
  assert(not text:find('ERROR'), text)
end)

vim.o.swapfile, vim.o.showmode = false, false
vim.opt.shortmess:append('F')
vim.opt.runtimepath:prepend(plugin)
vim.cmd.runtime('plugin/cmake-analyzer.lua')
vim.lsp.config('cmake_analyzer', { cmd = { server, 'server' }, settings = { cmakeAnalyzer = { config = 'Debug' } } })
vim.lsp.enable('cmake_analyzer')
for _, it in ipairs(steps) do
  it.run()
  io.stdout:write('ok: ', it.name, '\n')
end
