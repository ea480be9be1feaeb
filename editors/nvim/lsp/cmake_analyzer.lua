-- The configuration that vim.lsp.enable('cmake_analyzer') loads. It works without the plug-in.

--- The outermost directory with a CMakeLists.txt in the file's repository.
local function top_of(file)
  local top
  for directory in vim.fs.parents(file) do
    if vim.uv.fs_stat(vim.fs.joinpath(directory, 'CMakeLists.txt')) then
      top = directory
    end
    if vim.uv.fs_stat(vim.fs.joinpath(directory, '.git')) then
      return top or directory
    end
  end
  return top
end

---@type vim.lsp.Config
return {
  cmd = { 'cmake-analyzer', 'server' },
  filetypes = { 'cmake' },
  root_dir = function(buffer, on_dir)
    on_dir(top_of(vim.api.nvim_buf_get_name(buffer)))
  end,
  commands = {
    -- What a code lens runs. Only this needs the plug-in.
    ['cmakeAnalyzer.showTarget'] = function(command)
      require('cmake-analyzer').run({ 'show', command.arguments[1].name })
    end,
  },
}
