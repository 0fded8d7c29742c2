-- Acts as a user in the scenario that $SCENARIO names, and writes what it saw to $RESULT.
local seen = {}
local notices = {}
vim.notify = function(message)
  table.insert(notices, message)
end

-- Neovim itself keeps quiet about a deprecation until a release before the removal.
local deprecated = {}
vim.deprecate = function(name)
  if debug.getinfo(3, 'S').source:find(vim.env.PLUGIN, 1, true) then
    table.insert(deprecated, name)
  end
end

local function wait_for(what, condition)
  assert(vim.wait(30000, condition, 10), ('never saw %s; notices: %s'):format(what, vim.inspect(notices)))
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\n') .. '\n'
end

local function diagnostics(source)
  local found = {}
  for _, it in ipairs(vim.diagnostic.get(0)) do
    if it.source == source then
      local covered = vim.fn.getline(it.lnum + 1):sub(it.col + 1, it.end_col)
      table.insert(found, { line = it.lnum + 1, text = covered, message = it.message })
    end
  end
  return found
end

local function wait_for_diagnostics(count)
  wait_for(count .. ' diagnostics', function()
    return #diagnostics('inclean') == count
  end)
  return diagnostics('inclean')
end

--- Picks from Neovim's own menu of code actions.
local function pick(line, title)
  local before = text()
  vim.ui.select = function(items, options, choose)
    for _, item in ipairs(items) do
      if vim.startswith(options.format_item(item), title) then
        return choose(item)
      end
    end
  end
  vim.api.nvim_win_set_cursor(0, { line, 0 })
  vim.lsp.buf.code_action()
  wait_for('the edit of ' .. title, function()
    return text() ~= before
  end)
  return text()
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= '' then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true), '\n')
    end
  end
end

local function greyed_lines()
  local lines = {}
  for _, namespace in pairs(vim.api.nvim_get_namespaces()) do
    for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })) do
      if mark[4].hl_group == 'DiagnosticUnnecessary' then
        table.insert(lines, mark[2] + 1)
      end
    end
  end
  return lines
end

local function health()
  vim.cmd('checkhealth inclean')
  return text()
end

local function open_main()
  require('inclean').setup({ args = { '--missing' } })
  vim.cmd('edit main.cpp')
  seen.opened = wait_for_diagnostics(2)
end

local function fix_one_by_one()
  seen.removed = pick(2, 'Remove "')
  wait_for_diagnostics(1)
  seen.added = pick(5, 'Include "')
  wait_for_diagnostics(0)
end

local function restart_by(command)
  local first = require('inclean.client').get().id
  vim.cmd(command)
  wait_for('one new server after :' .. command, function()
    local client = require('inclean.client').get()
    return client and client.id ~= first and not vim.lsp.get_client_by_id(first) and #diagnostics('inclean') == 2
  end)
end

local scenarios = {}

function scenarios.alone()
  open_main()
  seen.greyed = greyed_lines()
  fix_one_by_one()
  seen.stillGreyed = #greyed_lines()
  -- An edit in the middle of the line that is not ASCII.
  vim.cmd('%substitute/Coin coin/int coin/')
  seen.typed = wait_for_diagnostics(1)
  seen.notices = #notices
end

function scenarios.beside_clangd()
  open_main()
  local clangd = { name = 'clangd', cmd = { vim.env.CLANGD, '--background-index=false' }, root_dir = vim.fn.getcwd() }
  require('inclean.compat').start(clangd, 0)
  wait_for("clangd's warning", function()
    return #diagnostics('clang') > 0
  end)
  local answers = vim.lsp.buf_request_sync(0, 'textDocument/switchSourceHeader', { uri = vim.uri_from_bufnr(0) }, 30000)
  seen.askedForClangdExtension = vim.tbl_count(answers)
  local params = { path = vim.api.nvim_buf_get_name(0) }
  seen.askedForVerdicts = vim.tbl_count(vim.lsp.buf_request_sync(0, 'inclean/verdicts', params, 30000))
  require('inclean').request('inclean/verdicts', params, function(report)
    seen.verdict = report.includes[2].status
  end)
  wait_for('the verdicts', function()
    return seen.verdict
  end)
  fix_one_by_one()
  seen.clangd = diagnostics('clang')[1].message
end

function scenarios.commands()
  open_main()
  vim.api.nvim_win_set_cursor(0, { 6, #'/* é€😀 */ ' })
  vim.cmd('IncleanWhy')
  wait_for('an explanation', floating_text)
  seen.why = floating_text()

  restart_by('IncleanRestart')
  if vim.fn.exists(':lsp') == 2 then
    restart_by('lsp restart')
  end
  vim.cmd('IncleanFix')
  wait_for_diagnostics(0)
  seen.fixed = text()

  vim.cmd('hide edit till.h')
  wait_for_diagnostics(1)
  vim.cmd('IncleanFix')
  wait_for_diagnostics(0)
  vim.cmd('wall')
  seen.repairNotice = notices[#notices]

  vim.cmd('IncleanDashboard')
  wait_for("the dashboard's address", function()
    return table.concat(notices, '\n'):find('http://')
  end)
  seen.servers = vim.tbl_count(require('inclean.compat').clients())
  seen.health = health()
end

function scenarios.without_plugin()
  vim.lsp.config('inclean', { cmd = { 'inclean', 'serve', '--missing' }, filetypes = { 'c', 'cpp' } })
  vim.lsp.enable('inclean')
  vim.cmd('edit main.cpp')
  seen.opened = wait_for_diagnostics(2)
  fix_one_by_one()
end

function scenarios.not_installed()
  require('inclean').setup({ cmd = { 'no-such-inclean' } })
  vim.cmd('edit main.cpp')
  vim.cmd('edit till.h')
  seen.notices = vim.deepcopy(notices)
  seen.health = health()
  seen.badOption = select(2, pcall(require('inclean').setup, { arg = {} }))
end

local ok, failure = xpcall(scenarios[vim.env.SCENARIO], debug.traceback)
if not ok then
  io.stderr:write(failure, '\n')
  vim.cmd('cquit')
end
seen.error = vim.v.errmsg
seen.deprecated = table.concat(deprecated, ', ')
vim.fn.writefile({ vim.fn.json_encode(seen) }, vim.env.RESULT)
vim.cmd('qall!')
