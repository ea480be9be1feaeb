-- The verbs of :CMakeAnalyzer.

local Server = require('cmake-analyzer.server')
local report = require('cmake-analyzer.report')
local values = require('cmake-analyzer.values')

--- What a setting is given to leave it to the project or the host.
local DEFAULT = '-'
local COMPARISONS = { 'config', 'preset', 'platform', 'rev' }

local function offered(project, key)
  return project and project[key .. 's'] or {}
end

local function names(targets)
  return vim.iter(targets or {}):map(function(target)
    return target.name
  end):totable()
end

local function pick(items, prompt, on_item)
  vim.ui.select(items, { prompt = prompt }, function(item)
    if item then
      on_item(item)
    end
  end)
end

--- The rest of the command line, or else what the user types when asked.
local function with_text(words, first, prompt, on_text)
  if words[first] then
    return on_text(table.concat(words, ' ', first))
  end
  vim.ui.input({ prompt = prompt .. ': ' }, function(text)
    if text and text ~= '' then
      on_text(text)
    end
  end)
end

--- The target that was named, the one under the cursor, or one that the user picks.
local function with_target(server, name, on_name)
  if name then
    return on_name(name)
  end
  server:request('cmakeAnalyzer/targetsAt', server:cursor(), function(here)
    if #here == 1 then
      on_name(here[1])
    elseif #here > 1 then
      pick(here, 'Target', on_name)
    else
      server:ask('targets', {}, function(targets)
        pick(names(targets), 'Target', on_name)
      end)
    end
  end)
end

local function complete_target(server, words)
  return #words == 0 and names(server:ask_now('targets')) or {}
end

local function choice(key)
  return {
    run = function(server, words)
      local function set(value)
        server:set(key, value == DEFAULT and '' or value)
      end
      if words[1] then
        return set(table.concat(words, ' '))
      end
      server:ask('project', {}, function(project)
        pick(vim.list_extend(offered(project, key), { DEFAULT }), ('%s (%s for the default)'):format(key, DEFAULT), set)
      end)
    end,
    complete = function(server)
      return offered(server:ask_now('project'), key)
    end,
  }
end

local verbs = { config = choice('config'), preset = choice('preset'), platform = choice('platform') }

verbs.values = {
  run = function(server, words)
    with_target(server, words[1], function(name)
      server:ask('target', { name = name }, function(target)
        server:ask('interface', { name = name }, function(interface)
          values.list(target, interface, server.client.root_dir)
        end)
      end)
    end)
  end,
  complete = complete_target,
}

verbs.show = {
  run = function(server, words)
    with_target(server, words[1], function(name)
      server:ask('show', { name = name }, report.opener(server))
    end)
  end,
  complete = complete_target,
}

verbs.why = {
  run = function(server, words)
    with_target(server, words[1], function(name)
      with_text(words, 2, 'Value', function(value)
        server:ask('why', { name = name, value = value }, report.opener(server))
      end)
    end)
  end,
  complete = complete_target,
}

verbs.diff = {
  run = function(server, words)
    local function against(key)
      with_text(words, 2, 'Compare with ' .. key, function(value)
        server:ask('diff', { against = { [key] = value } }, report.opener(server))
      end)
    end
    if not words[1] then
      pick(COMPARISONS, 'Compare with', against)
    elseif vim.list_contains(COMPARISONS, words[1]) then
      against(words[1])
    else
      Server.complain(('cannot compare with `%s`; choose from %s'):format(words[1], table.concat(COMPARISONS, ', ')))
    end
  end,
  complete = function(server, words)
    return #words == 0 and COMPARISONS or offered(server:ask_now('project'), words[1])
  end,
}

local VERB_NAMES = vim.fn.sort(vim.tbl_keys(verbs))

local M = {}

function M.run(words)
  local verb, server = verbs[words[1]], Server.current()
  if not verb then
    Server.complain(('there is no verb `%s`; choose from %s'):format(words[1], table.concat(VERB_NAMES, ', ')))
  elseif not server then
    Server.complain('no server is attached here; open a CMake file, or see :checkhealth cmake-analyzer')
  else
    verb.run(server, vim.list_slice(words, 2))
  end
end

function M.complete(lead, line)
  local words = vim.split(line:sub(1, #line - #lead):gsub('^.-CMakeA%a*', ''), '%s+', { trimempty = true })
  local verb, server = verbs[words[1]], Server.current()
  local all = #words == 0 and VERB_NAMES or verb and server and verb.complete(server, vim.list_slice(words, 2)) or {}
  return vim.tbl_filter(function(word)
    return vim.startswith(word, lead)
  end, all)
end

return M
