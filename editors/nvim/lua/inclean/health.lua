-- :checkhealth inclean
local client = require('inclean.client')
local compat = require('inclean.compat')
local config = require('inclean.config')

local M = {}

local function check_executable(report)
  if not config.is_installed() then
    return report.error(
      ('%q is not on PATH'):format(config.options.cmd[1]),
      { "Install inclean, or give its place: require('inclean').setup({ cmd = { '/path/to/inclean' } })" }
    )
  end
  local command = config.executable_with({ '--version' })
  local output = vim.trim(vim.fn.system(command))
  if vim.v.shell_error == 0 then
    report.ok('inclean ' .. output)
  else
    report.error(('%s failed: %s'):format(table.concat(command, ' '), output), { 'inclean needs Node.js 20 or later' })
  end
end

local function has_clangd()
  for _, other in pairs(compat.clients()) do
    if other.name == 'clangd' then
      return true
    end
  end
  return false
end

function M.check()
  local report = compat.health()
  report.start('inclean')
  if config.is_set_up then
    report.ok('setup() was called')
  else
    report.warn('setup() was not called', { "Add require('inclean').setup() to your configuration" })
  end
  check_executable(report)

  local running = client.get()
  if running then
    report.ok(('the server is running; attached buffers: %d'):format(compat.count_buffers(running)))
  else
    report.info('the server is not running; it starts with the first C or C++ file')
  end
  if has_clangd() then
    report.info('clangd is running too; if unused includes show twice, see "Beside clangd" in docs/editors.md')
  end
  report.info("the server's errors go to " .. require('vim.lsp.log').get_filename())
end

return M
