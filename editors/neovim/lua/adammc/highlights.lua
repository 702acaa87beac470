local M = {}

local LINKS = {
  AdammcHolds = 'DiagnosticOk',
  AdammcViolated = 'DiagnosticError',
  AdammcUnknown = 'DiagnosticWarn',
  AdammcRunning = 'DiagnosticInfo',
  AdammcUnchecked = 'Comment',
  AdammcNote = 'Comment',
}

local PALETTES = {
  light = { prefix = '#1556a8', loop = '#6b24cc', current = '#7a5200', chain = '#c42f17', on = '#ffffff' },
  dark = { prefix = '#79b8ff', loop = '#c39bff', current = '#f5c542', chain = '#ff7f66', on = '#14161b' },
}

local TINTS = {
  light = { prefix = '#bcd6f5', loop = '#d9c6f7', current = '#f3e3b3' },
  dark = { prefix = '#1f3d5f', loop = '#43305f', current = '#39331b' },
}

local function apply()
  local color, tint = PALETTES[vim.o.background], TINTS[vim.o.background]
  ---@type table<string, vim.api.keyset.highlight>
  local groups = {
    AdammcPrefix = { bg = tint.prefix, ctermfg = 'Blue', underline = true, sp = color.prefix },
    AdammcLoop = { bg = tint.loop, ctermfg = 'Magenta', underdashed = true, sp = color.loop },
    AdammcCurrent = { bg = tint.current, cterm = { bold = true } },
    AdammcPrefixText = { fg = color.prefix, ctermfg = 'Blue' },
    AdammcLoopText = { fg = color.loop, ctermfg = 'Magenta' },
    AdammcCurrentText = { fg = color.current, ctermfg = 'Yellow', bold = true },
    AdammcMarked = { bold = true, underdotted = true },
    AdammcChain = { fg = color.on, bg = color.chain, ctermfg = 'Black', ctermbg = 'Red', bold = true },
  }
  for name, target in pairs(LINKS) do
    groups[name] = { link = target }
  end
  for name, group in pairs(groups) do
    vim.api.nvim_set_hl(0, name, vim.tbl_extend('keep', group, { default = true }))
  end
end

---Defines the groups that the user has not, now and after each change of colour scheme.
function M.define()
  apply()
  local group = vim.api.nvim_create_augroup('adammc.highlights', {})
  vim.api.nvim_create_autocmd('ColorScheme', { group = group, callback = apply })
  vim.api.nvim_create_autocmd('OptionSet', { group = group, pattern = 'background', callback = apply })
end

return M
