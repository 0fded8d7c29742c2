-- Runs one server for the whole session: it finds each file's project by itself.
local compat = require('inclean.compat')
local config = require('inclean.config')

local M = {}

local client_id
local has_warned = false
--- The ids of the clients that were told to stop or have exited. Neovim goes on listing them for a while.
local retired = {}

function M.get()
  return client_id and vim.lsp.get_client_by_id(client_id)
end

local function is_source_file(bufnr)
  local name = vim.api.nvim_buf_get_name(bufnr)
  return vim.api.nvim_buf_is_loaded(bufnr)
    and vim.bo[bufnr].buftype == ''
    and name ~= ''
    and not name:match('^%a[%w+.-]+://')
    and vim.tbl_contains(config.options.filetypes, vim.bo[bufnr].filetype)
end

--- `:lsp restart` starts a client from the same configuration, of which the plugin learns only here.
local function on_init(client)
  if not retired[client.id] then
    client_id = client.id
  end
  compat.stay_out_of_the_way(client)
  compat.grey_out_unused(client.id)
end

local function retire(id)
  retired[id] = true
  if id == client_id then
    client_id = nil
  end
end

local function is_reusable(client)
  return client.config.on_init == on_init and not retired[client.id]
end

local function start(bufnr)
  if not config.is_installed() then
    if not has_warned then
      vim.notify(('inclean: cannot run %q; see :checkhealth inclean'):format(config.options.cmd[1]), vim.log.levels.WARN)
    end
    has_warned = true
    return
  end
  client_id = compat.start({
    name = 'inclean',
    cmd = config.command_line({ 'serve' }),
    root_dir = vim.fn.getcwd(),
    on_init = on_init,
    on_exit = function(_, _, id)
      retire(id)
    end,
  }, bufnr, is_reusable)
end

function M.attach(bufnr)
  if not is_source_file(bufnr) then
    return
  elseif client_id then
    vim.lsp.buf_attach_client(bufnr, client_id)
  else
    start(bufnr)
  end
end

function M.restart()
  local client = M.get()
  client_id = nil
  has_warned = false
  if client then
    retire(client.id)
    compat.call(client, 'stop')
  end
  for _, bufnr in ipairs(vim.api.nvim_list_bufs()) do
    M.attach(bufnr)
  end
end

return M
