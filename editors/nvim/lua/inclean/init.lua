-- inclean for Neovim 0.7 and later. docs/editors.md describes the options and commands.
local M = {}

function M.setup(options)
  local config = require('inclean.config')
  local client = require('inclean.client')
  local commands = require('inclean.commands')
  config.set(options or {})

  local group = vim.api.nvim_create_augroup('inclean', { clear = true })
  require('inclean.compat').keep_own_methods(group)
  vim.api.nvim_create_autocmd({ 'FileType', 'BufWritePost' }, {
    group = group,
    callback = function(event)
      client.attach(event.buf)
    end,
  })

  local function define(name, action, description)
    vim.api.nvim_create_user_command(name, function()
      action()
    end, { desc = description })
  end
  define('IncleanFix', commands.fix_all, 'Fix all includes of this file')
  define('IncleanWhy', commands.why, 'Explain the include or symbol under the cursor')
  define('IncleanDashboard', commands.dashboard, 'Open the include graph on this file')
  define('IncleanRestart', client.restart, 'Restart the inclean server')

  -- A plugin manager may call setup() after the first file is open.
  client.restart()
end

--- Sends a request of docs/protocol.md to the inclean server of this buffer, and to no other.
function M.request(method, params, on_result)
  require('inclean.commands').request(method, params, on_result)
end

return M
