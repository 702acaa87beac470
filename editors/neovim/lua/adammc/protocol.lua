---@meta
-- The server's custom messages, as far as we use them: see docs/protocol.md.

---@class adammc.Spec
---@field model string
---@field spec string
---@field range lsp.Range
---@field fullRange lsp.Range
---@field state 'unchecked'|'running'|'holds'|'violated'|'unknown'|'error'
---@field vacuous? true

---@class adammc.Item
---@field name string
---@field location lsp.Location

---@class adammc.Step: adammc.Item
---@field number integer
---@field title string
---@field detail string
---@field inLoop boolean
---@field related lsp.Location[]
---@field matters boolean

---@class adammc.Fold
---@field from integer
---@field to integer
---@field kind 'route'|'preparation'|'background'|'tail'
---@field title string

---@class adammc.Trace
---@field kind 'counterexample'|'example'|'simulation'
---@field model string
---@field spec string|vim.NIL
---@field requested boolean
---@field headline string
---@field decisive integer|vim.NIL
---@field open boolean the steps are only the start of a run
---@field steps adammc.Step[]
---@field folds adammc.Fold[]
---@field fairness { message: string }|vim.NIL
---@field current { step: integer, marking: adammc.Item[], chains: { place: adammc.Item }[] }

---@class adammc.TimelineRow
---@field text string
---@field depth integer
---@field values (boolean|vim.NIL)[]
---@field counts integer[]|vim.NIL
---@field failing boolean

---@class adammc.Timeline
---@field parts adammc.TimelineRow[]
---@field watches { formula: string, rows: adammc.TimelineRow[], error: string|vim.NIL }[]
---@field ticks integer[][]
