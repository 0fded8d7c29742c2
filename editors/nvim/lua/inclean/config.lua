-- The options of setup().
local M = {}

local defaults = {
  cmd = { 'inclean' },
  args = {},
  filetypes = { 'c', 'cpp', 'cuda', 'objc', 'objcpp' },
}

M.options = defaults
M.is_set_up = false

function M.set(options)
  for name, value in pairs(options) do
    if defaults[name] == nil then
      error(('inclean: unknown option %q; the options are cmd, args and filetypes'):format(name), 0)
    elseif type(value) ~= 'table' then
      error(('inclean: the option %q must be a list of strings'):format(name), 0)
    end
  end
  M.options = vim.tbl_extend('force', defaults, options)
  M.is_set_up = true
end

function M.is_installed()
  return vim.fn.executable(M.options.cmd[1]) == 1
end

--- The executable, then `words`. On Windows npm installs a .cmd file, which starts only by its full name.
function M.executable_with(words)
  local command = vim.deepcopy(M.options.cmd)
  command[1] = vim.fn.exepath(command[1])
  return vim.list_extend(command, words)
end

--- The user's arguments come last, since they may end in `--` and compiler flags.
function M.command_line(words)
  return vim.list_extend(M.executable_with(words), M.options.args)
end

return M
