-- A target's values in the quickfix list, each at its origin.

--- Each names its list in a compile group or the link step, and in the interface.
local SECTIONS = {
  { label = 'include', compile = 'includes', handed = 'includes' },
  { label = 'define', compile = 'definitions', handed = 'definitions' },
  { label = 'option', compile = 'options', handed = 'options' },
  { label = 'flag', compile = 'flags' },
  { label = 'feature', handed = 'features' },
  { label = 'library', link = 'libraries', handed = 'libraries' },
  { label = 'link option', link = 'options', handed = 'link_options' },
  { label = 'link directory', link = 'directories', handed = 'link_directories' },
}

local function own_entries(target, section)
  local entries = vim.list_extend({}, target.link[section.link] or {})
  for _, group in ipairs(target.compile_groups) do
    vim.list_extend(entries, group[section.compile] or {})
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

--- Takes the answers to cmakeAnalyzer/target and cmakeAnalyzer/interface.
function M.list(target, interface, root)
  local items, seen = {}, {}
  local function add(prefix, section, entries)
    for _, entry in ipairs(entries) do
      local text, frame = prefix .. describe(section, entry, root), entry.origin[1] or {}
      if not seen[text] then
        seen[text] = true
        table.insert(items, { filename = frame.file, lnum = frame.line, text = text })
      end
    end
  end
  for _, section in ipairs(SECTIONS) do
    add('', section, own_entries(target, section))
  end
  for _, section in ipairs(SECTIONS) do
    add('for consumers: ', section, interface[section.handed] or {})
  end
  vim.fn.setqflist({}, ' ', { title = 'Values of ' .. target.name, items = items })
  vim.cmd('botright copen')
end

return M
