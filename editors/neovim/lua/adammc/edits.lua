-- Applies the server's edits, but only to the text that they were made for. Neovim by itself looks
-- at the version of an edit's first buffer alone, and at none for formatting.

local complain = require('adammc.requests').complain
local unnamed = require('adammc.unnamed')

local M = {}

local OUTDATED = 'the text has changed since the edit was made'

---A buffer is opened as version 0, for which the server sends 1.
---@param buffer integer
---@param version? integer nil if the edit is for the file on disk
---@return boolean
local function has_changed(buffer, version)
  if not version then
    return vim.bo[buffer].modified
  end
  return not vim.api.nvim_buf_is_loaded(buffer) or vim.lsp.util.buf_versions[buffer] > version
end

---Applies all of an edit to existing files, or nothing.
---@param edit lsp.WorkspaceEdit
---@param client vim.lsp.Client
---@return string? failure
local function apply(edit, client)
  if not edit.documentChanges then
    return vim.lsp.util.apply_workspace_edit(edit, client.offset_encoding)
  end
  local buffers = {}
  for index, change in ipairs(edit.documentChanges) do
    buffers[index] = unnamed.buffer_at(client, change.textDocument.uri)
    if not buffers[index] or has_changed(buffers[index], change.textDocument.version) then
      return OUTDATED
    elseif not vim.bo[buffers[index]].modifiable then
      return "a buffer is not 'modifiable'"
    end
  end
  for index, change in ipairs(edit.documentChanges) do
    vim.lsp.util.apply_text_edits(change.edits, buffers[index], client.offset_encoding)
  end
end

---@param context lsp.HandlerContext
---@return vim.lsp.Client
local function client_of(context)
  return assert(vim.lsp.get_client_by_id(context.client_id))
end

---The server tells the user of a failure.
---@type lsp.Handler
function M.on_apply_edit(_, params, context)
  local failure = apply(params.edit, client_of(context))
  return { applied = not failure, failureReason = failure }
end

---@type lsp.Handler
function M.on_rename(err, edit, context)
  if not edit then
    return vim.lsp.handlers[context.method](err, edit, context)
  end
  local failure = apply(edit, client_of(context))
  if failure then
    complain('nothing was renamed, as ' .. failure)
  end
end

---@type lsp.Handler
function M.on_formatting(err, edits, context)
  if edits and has_changed(context.bufnr, context.version) then
    return complain('nothing was formatted, as ' .. OUTDATED)
  end
  return vim.lsp.handlers[context.method](err, edits, context)
end

return M
