-- What the :Inclean commands do.
local client = require('inclean.client')
local compat = require('inclean.compat')
local config = require('inclean.config')

local M = {}

local function say(message, level)
  vim.notify('inclean: ' .. message, level or vim.log.levels.INFO)
end

--- Asks inclean alone, whatever other servers the buffer has.
local function request(bufnr, method, make_params, on_result)
  local running = client.get()
  if not (running and running.initialized and vim.lsp.buf_is_attached(bufnr, running.id)) then
    return say('not running in this buffer; see :checkhealth inclean', vim.log.levels.WARN)
  end
  compat.call(running, 'request', method, make_params(running), function(err, result)
    if err then
      return say(err.message, vim.log.levels.ERROR)
    end
    on_result(result, running)
  end, bufnr)
end

function M.request(method, params, on_result)
  request(vim.api.nvim_get_current_buf(), method, function()
    return params
  end, function(result)
    on_result(result)
  end)
end

local function other_files(edit, own_uri)
  local uris = vim.tbl_keys(edit.changes or {})
  for _, change in ipairs(edit.documentChanges or {}) do
    table.insert(uris, change.textDocument.uri)
  end
  local names = {}
  for _, uri in ipairs(uris) do
    if uri ~= own_uri then
      table.insert(names, vim.fn.fnamemodify(vim.uri_to_fname(uri), ':~:.'))
    end
  end
  table.sort(names)
  return names
end

function M.fix_all()
  local bufnr = vim.api.nvim_get_current_buf()
  local uri = vim.uri_from_bufnr(bufnr)
  local tick = vim.api.nvim_buf_get_changedtick(bufnr)
  local top = { line = 0, character = 0 }
  request(bufnr, 'textDocument/codeAction', function()
    return {
      textDocument = { uri = uri },
      range = { start = top, ['end'] = top },
      context = { diagnostics = {}, only = { 'source.fixAll' } },
    }
  end, function(actions)
    if not actions[1] then
      return say('nothing to fix')
    end
    request(bufnr, 'codeAction/resolve', function()
      return actions[1]
    end, function(action, running)
      if vim.api.nvim_buf_get_changedtick(bufnr) ~= tick then
        return say('the buffer changed while the fix was planned; try again', vim.log.levels.WARN)
      end
      vim.lsp.util.apply_workspace_edit(action.edit, running.offset_encoding)
      local others = other_files(action.edit, uri)
      if #others > 0 then
        say(('also edited %s; :wall saves them'):format(table.concat(others, ', ')))
      end
    end)
  end)
end

function M.why()
  local bufnr = vim.api.nvim_get_current_buf()
  request(bufnr, 'textDocument/hover', function(running)
    return { textDocument = { uri = vim.uri_from_bufnr(bufnr) }, position = compat.cursor_position(running) }
  end, function(hover)
    if not hover then
      return say('no include here, and no symbol from a header')
    end
    local lines = vim.lsp.util.convert_input_to_markdown_lines(hover.contents)
    vim.lsp.util.open_floating_preview(lines, 'markdown', { focus_id = 'inclean' })
  end)
end

function M.dashboard()
  if not config.is_installed() then
    return say(('cannot run %q; see :checkhealth inclean'):format(config.options.cmd[1]), vim.log.levels.ERROR)
  end
  local file = vim.api.nvim_buf_get_name(0)
  local target = vim.fn.filereadable(file) == 1 and file or vim.fn.getcwd()
  -- It prints its address, or why it could not start. A chunk may end in the middle of a line.
  local function relay()
    local unfinished = ''
    return function(_, lines)
      lines[1] = unfinished .. lines[1]
      unfinished = table.remove(lines)
      for _, line in ipairs(lines) do
        if line ~= '' then
          say((line:gsub('^inclean: ', '')))
        end
      end
    end
  end
  vim.fn.jobstart(config.command_line({ 'dashboard', target }), { on_stdout = relay(), on_stderr = relay() })
end

return M
