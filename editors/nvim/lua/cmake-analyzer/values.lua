-- A target's values in the quickfix list, each at its origin.

local SECTIONS = {
  { label = 'include', compile = 'includes' },
  { label = 'define', compile = 'definitions' },
  { label = 'option', compile = 'options' },
  { label = 'flag', compile = 'flags' },
  { label = 'library', link = 'libraries' },
  { label = 'link option', link = 'options' },
  { label = 'link directory', link = 'directories' },
}

local function entries_of(target, section)
  if section.link then
    return target.link[section.link]
  end
  local entries = {}
  for _, group in ipairs(target.compile_groups) do
    vim.list_extend(entries, group[section.compile])
  end
  return entries
end

local function describe(section, entry, root)
  local value = root and vim.startswith(entry.value, root .. '/') and entry.value:sub(#root + 2) or entry.value
  local route = vim.tbl_map(function(link)
    return link.target
  end, entry.via)
  return ('%s %s%s%s%s'):format(
    section.label,
    value,
    #route > 0 and '  via ' .. table.concat(route, ' → ') or '',
    entry.system and '  (system)' or '',
    #entry.assumed > 0 and '  (assumed)' or ''
  )
end

local M = {}

--- `target` is as `cmake-analyzer targets --format json` has it.
function M.list(target, root)
  local items, seen = {}, {}
  for _, section in ipairs(SECTIONS) do
    for _, entry in ipairs(entries_of(target, section)) do
      local text, frame = describe(section, entry, root), entry.origin[1] or {}
      if not seen[text] then
        seen[text] = true
        table.insert(items, { filename = frame.file, lnum = frame.line, text = text })
      end
    end
  end
  vim.fn.setqflist({}, ' ', { title = 'Values of ' .. target.name, items = items })
  vim.cmd('botright copen')
end

return M
