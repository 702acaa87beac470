-- Asks the server something about a buffer, and tells the user of a refusal.

local M = {}

local CONTENT_MODIFIED = vim.lsp.protocol.ErrorCodes.ContentModified

---@param message string
function M.complain(message)
  vim.notify('adammc: ' .. message, vim.log.levels.WARN)
end

---@param state adammc.State
---@param method string
---@param params table
---@param on_answer? fun(result: any) also called for a refusal, with nil
function M.send(state, method, params, on_answer)
  state.client:request(method, params, function(err, result)
    if err and err.code ~= CONTENT_MODIFIED then
      M.complain(err.message)
    end
    if on_answer then
      on_answer(result)
    end
  end, state.buffer)
end

---@param state adammc.State
---@param command string
---@param fields? table what the argument has besides the document
---@param on_answer? fun(result: any)
function M.execute(state, command, fields, on_answer)
  local argument = vim.tbl_extend('error', { uri = state.uri }, fields or {})
  M.send(state, 'workspace/executeCommand', { command = command, arguments = { argument } }, on_answer)
end

return M
