local M = {}

local namespace = vim.api.nvim_create_namespace('adammc.verdicts')

---Above the signs of diagnostics, which would only repeat the verdict.
local SIGN_PRIORITY = 30

---The most pressing first.
local VERDICTS = {
  { name = 'running', sign = '…', group = 'AdammcRunning' },
  { name = 'violated', sign = '✗', group = 'AdammcViolated' },
  { name = 'error', sign = '!', group = 'AdammcViolated' },
  { name = 'unknown', sign = '?', group = 'AdammcUnknown' },
  { name = 'vacuous', sign = '✓', group = 'AdammcUnknown' },
  { name = 'unchecked', sign = '○', group = 'AdammcUnchecked' },
  { name = 'holds', sign = '✓', group = 'AdammcHolds' },
}

---@param specs adammc.Spec[]
---@param verdict string
---@return adammc.Spec[]
local function with_verdict(specs, verdict)
  return vim.tbl_filter(function(spec)
    return (spec.state == 'holds' and spec.vacuous and 'vacuous' or spec.state) == verdict
  end, specs)
end

---@param buffer integer
---@param specs adammc.Spec[]
function M.draw(buffer, specs)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for rank, verdict in ipairs(VERDICTS) do
    for _, spec in ipairs(with_verdict(specs, verdict.name)) do
      vim.api.nvim_buf_set_extmark(buffer, namespace, spec.range.start.line, 0, {
        sign_text = verdict.sign,
        sign_hl_group = verdict.group,
        priority = SIGN_PRIORITY - rank,
        strict = false,
      })
    end
  end
end

---@param specs adammc.Spec[]
---@return string
function M.tally(specs)
  local parts = {}
  for _, verdict in ipairs(VERDICTS) do
    local count = #with_verdict(specs, verdict.name)
    if count > 0 then
      local word = verdict.name == 'holds' and count > 1 and 'hold' or verdict.name
      table.insert(parts, count .. ' ' .. word)
    end
  end
  return table.concat(parts, ', ')
end

return M
