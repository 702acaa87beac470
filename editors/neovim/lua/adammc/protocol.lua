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

---@class adammc.Trace
---@field spec string|vim.NIL
---@field summary string
---@field steps adammc.Step[]
---@field current { step: integer, marking: adammc.Item[], chains: { place: adammc.Item }[] }
