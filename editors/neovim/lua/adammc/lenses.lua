-- Neovim 0.11 refreshes lenses only when told to, and drops a refresh while another is under way.

local M = {}

---@type table<integer, integer>
local latest_request = {}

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
