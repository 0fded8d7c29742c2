-- Hides the differences between Neovim 0.7 and later versions.
local M = {}

local function has(version)
  return vim.fn.has('nvim-' .. version) == 1
end

function M.clients()
  return (vim.lsp.get_clients or vim.lsp.get_active_clients)()
end

--- Attaches the buffer to a new client, or to one that `is_reusable`, and returns its id.
function M.start(config, bufnr, is_reusable)
  if has('0.10') then
    return vim.lsp.start(config, { bufnr = bufnr, reuse_client = is_reusable })
  end
  local id = vim.lsp.start_client(config)
  if id then
    vim.lsp.buf_attach_client(bufnr, id)
  end
  return id
end

function M.count_buffers(client)
  return client.attached_buffers and vim.tbl_count(client.attached_buffers)
    or #vim.lsp.get_buffers_by_client_id(client.id)
end

--- Calls one of a client's functions, which became methods in 0.11.
function M.call(client, name, ...)
  if has('0.11') then
    return client[name](client, ...)
  end
  return client[name](...)
end

local REQUESTS = {
  ['textDocument/codeAction'] = true,
  ['textDocument/documentLink'] = true,
  ['codeAction/resolve'] = true,
  ['workspace/executeCommand'] = true,
}

local function has_other_hover(own_id, bufnr)
  for _, client in pairs(M.clients()) do
    local hovers = client.server_capabilities and client.server_capabilities.hoverProvider
    if client.id ~= own_id and hovers and vim.lsp.buf_is_attached(bufnr, client.id) then
      return true
    end
  end
  return false
end

--- Neovim takes a method that it does not know for one that every server has, and shows each refusal as an error.
local function limit_methods(client, is_allowed)
  local supports = client.supports_method
  client.supports_method = function(...)
    local first, second = ...
    return is_allowed(type(first) == 'string' and first or second) and supports(...)
  end
end

--- Keeps requests such as clangd's switchSourceHeader from inclean. Before 0.11, a second hover replaces the first.
function M.stay_out_of_the_way(client)
  limit_methods(client, function(method)
    if method == 'textDocument/hover' then
      return has('0.11') or not has_other_hover(client.id, vim.api.nvim_get_current_buf())
    end
    return vim.startswith(method, 'textDocument/did') or vim.startswith(method, 'inclean/') or REQUESTS[method] == true
  end)
end

local limited = {}

local function keep_own_methods_from(client)
  if client and client.name ~= 'inclean' and not limited[client.id] then
    limited[client.id] = true
    limit_methods(client, function(method)
      return not vim.startswith(method, 'inclean/')
    end)
  end
end

--- Keeps `inclean/*` requests from the other servers of a buffer. 0.7 has no event that tells of those.
function M.keep_own_methods(group)
  if not has('0.8') then
    return
  end
  vim.tbl_map(keep_own_methods_from, M.clients())
  vim.api.nvim_create_autocmd('LspAttach', {
    group = group,
    callback = function(event)
      keep_own_methods_from(vim.lsp.get_client_by_id(event.data.client_id))
    end,
  })
end

local UNNECESSARY = 1

--- Neovim greys out unnecessary code by itself from 0.9.
function M.grey_out_unused(client_id)
  if has('0.9') then
    return
  end
  local own_namespace = vim.lsp.diagnostic.get_namespace(client_id)
  local marks = vim.api.nvim_create_namespace('inclean.unnecessary')
  vim.cmd('highlight default link DiagnosticUnnecessary Comment')
  vim.diagnostic.handlers['inclean/unnecessary'] = {
    show = function(namespace, bufnr, diagnostics)
      for _, diagnostic in ipairs(namespace == own_namespace and diagnostics or {}) do
        local lsp = diagnostic.user_data and diagnostic.user_data.lsp or {}
        if vim.tbl_contains(lsp.tags or {}, UNNECESSARY) then
          vim.api.nvim_buf_set_extmark(bufnr, marks, diagnostic.lnum, diagnostic.col, {
            end_row = diagnostic.end_lnum,
            end_col = diagnostic.end_col,
            hl_group = 'DiagnosticUnnecessary',
            strict = false,
          })
        end
      end
    end,
    hide = function(namespace, bufnr)
      if namespace == own_namespace and vim.api.nvim_buf_is_valid(bufnr) then
        vim.api.nvim_buf_clear_namespace(bufnr, marks, 0, -1)
      end
    end,
  }
  vim.diagnostic.config({ ['inclean/unnecessary'] = true }, own_namespace)
end

--- The cursor as an LSP position, in the client's encoding.
function M.cursor_position(client)
  return vim.lsp.util.make_position_params(0, client.offset_encoding).position
end

--- The functions that write a :checkhealth report.
function M.health()
  local health = vim.health or require('health')
  return {
    start = health.start or health.report_start,
    ok = health.ok or health.report_ok,
    info = health.info or health.report_info,
    warn = health.warn or health.report_warn,
    error = health.error or health.report_error,
  }
end

return M
