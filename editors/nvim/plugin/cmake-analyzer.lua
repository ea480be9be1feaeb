-- Defines :CMakeAnalyzer and the hover's key. The rest loads on first use.

vim.api.nvim_create_user_command('CMakeAnalyzer', function(call)
  require('cmake-analyzer').run(call.fargs)
end, {
  nargs = '+',
  desc = 'Ask cmake-analyzer, or choose what it answers for',
  complete = function(lead, line, cursor)
    return require('cmake-analyzer').complete(lead, line:sub(1, cursor))
  end,
})

vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('cmake-analyzer', {}),
  callback = function(event)
    if vim.lsp.get_client_by_id(event.data.client_id).name == 'cmake_analyzer' then
      require('cmake-analyzer.hover').attach(event.buf)
    end
  end,
})
