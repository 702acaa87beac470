-- Neovim 0.11 refreshes lenses only when told to, and drops a refresh while another is under way.

local M = {}

---@type table<integer, integer>
local latest_request = {}

---By the symbol that a spec's first lens starts with, after the name of an instance.
local VERDICT_GROUPS = {
  ['✓'] = 'AdammcHolds',
  ['✗'] = 'AdammcViolated',
  ['?'] = 'AdammcUnknown',
  ['⚠'] = 'AdammcViolated',
}

---Neovim draws lenses in the colour of `NonText`, which is too faint for a verdict.
---@param buffer integer
local function recolour(buffer)
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true, type = 'virt_text' })) do
    local id, line, column, details = unpack(mark)
    if details.virt_text[1][2] == 'LspCodeLens' then
      for _, chunk in ipairs(details.virt_text) do
        local symbol = chunk[1]:gsub('^.*: ', ''):match('^%S+')
        local verdict = chunk[1]:find('vacuously') and 'AdammcUnknown' or VERDICT_GROUPS[symbol]
        chunk[2] = verdict or 'AdammcNote'
      end
      local options = { id = id, virt_text = details.virt_text, hl_mode = 'combine' }
      vim.api.nvim_buf_set_extmark(buffer, details.ns_id, line, column, options)
    end
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.refresh(client, buffer)
  if vim.lsp.codelens.enable then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
    return
  end
  local request = (latest_request[buffer] or 0) + 1
  latest_request[buffer] = request
  local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request('textDocument/codeLens', params, function(err, result, context)
    if request == latest_request[buffer] and not err and client.attached_buffers[buffer] then
      -- Neovim sorts a line's lenses by column, and shuffles those that tie.
      for index, lens in ipairs(result or {}) do
        lens.range.start.character = index
      end
      vim.lsp.codelens.on_codelens(nil, result or {}, context)
      recolour(buffer)
    end
  end, buffer)
end

---Answers `workspace/codeLens/refresh`.
---@type lsp.Handler
function M.on_refresh(err, params, context)
  local builtin = vim.lsp.handlers[context.method]
  if builtin then
    return builtin(err, params, context)
  end
  local client = vim.lsp.get_client_by_id(context.client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    M.refresh(assert(client), buffer)
  end
  return vim.NIL
end

return M
