-- A calm source, the cause of a violation, folds, the timeline, and colours that can be read.
local t = require('support')

t.use_plugin({ live = true, engine = 'explicit' })
local status = require('adammc').status

local function step()
  return tonumber(status():match('step (%d+)/'))
end

local function painted()
  return t.collect(function(details)
    return (details.hl_group or details.line_hl_group or ''):match('^Adammc.*')
  end)
end

local function timeline()
  local buffer = vim.iter(vim.api.nvim_list_bufs()):find(function(candidate)
    return vim.bo[candidate].filetype == 'adammc-timeline'
  end)
  return buffer and table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), '\n')
end

local lines = vim.fn.readfile(t.plugin .. '/tests/campus.adam')
t.edit(t.write('campus.adam', vim.list_extend(vim.fn['repeat']({ '//' }, 60), lines)))
t.becomes(t.signs, '^✗✓$')
t.equal({ painted(), t.notes() }, { {}, '' })

-- The trace opens at its decisive step, scrolled into view.
vim.cmd('Adammc show no_loops')
t.becomes(t.notes, 'the violation is certain from here.*the packet returns to fra%-agg%-0')
local trace = require('adammc.buffers').state(vim.api.nvim_get_current_buf()).trace
t.equal(step(), trace.decisive)
t.equal(vim.fn.line('.'), trace.steps[trace.decisive].location.range.start.line + 1)
t.equal(t.highlighted('AdammcLoop'), {})

local folded = #vim.fn.getloclist(0)
assert(folded < #trace.steps and vim.fn.getloclist(0)[folded].text:match('⋯'), vim.inspect(vim.fn.getloclist(0)))
vim.cmd('Adammc unfold')
t.equal(#vim.fn.getloclist(0), #trace.steps)

-- Moving in the location list moves the step.
vim.cmd('silent lfirst')
t.becomes(step, 1)
vim.cmd('silent lnext')
t.becomes(step, 2)
vim.cmd('Adammc trace')
vim.cmd('lopen | normal! jj')
t.becomes(function()
  return status(vim.fn.bufnr('campus.adam'))
end, 'step 4/')
vim.cmd('Adammc fold')
t.becomes(function()
  return vim.fn.line('$')
end, folded)
vim.cmd('lclose')

vim.cmd('Adammc watch F "fw-standby"')
t.becomes(timeline, '\nF "?fw%-standby"? +✓.*\nloop_freedom +✗')
vim.cmd('Adammc watch nowhere')
t.becomes(timeline, '\nnowhere: .*nowhere')
vim.cmd('Adammc unwatch')
t.becomes(function()
  return timeline():find('nowhere') == nil
end, true)
vim.cmd('Adammc close')
t.becomes(timeline, '^No trace')
t.equal({ painted(), t.notes() }, { {}, '' })

-- Stepping needs no `show`, and the advice stands below the spec.
t.edit(t.write('idle.adam', {
  'net N {',
  '    marked place here; place there;',
  '    transition idle: here -> here;',
  '    transition go: here -> there;',
  '    spec arrives: F there;',
  '    spec empty: G (here & there -> F here);',
  '}',
}))
t.becomes(status, '^1 violated, 1 vacuous')
vim.cmd('Adammc next')
t.becomes(t.notes, 'step 1: idle.*`go`.*weakly fair')
t.becomes(function()
  return t.after('spec empty')
end, 'vacuously')

---By WCAG's formula.
local function luminance(colour)
  local sum = 0
  for shift, weight in pairs({ [16] = 0.2126, [8] = 0.7152, [0] = 0.0722 }) do
    local value = bit.band(bit.rshift(colour, shift), 255) / 255
    sum = sum + weight * (value <= 0.04045 and value / 12.92 or ((value + 0.055) / 1.055) ^ 2.4)
  end
  return sum + 0.05
end

for _, background in ipairs({ 'light', 'dark' }) do
  vim.o.background = background
  vim.cmd.colorscheme('default')
  local paper = luminance(vim.api.nvim_get_hl(0, { name = 'Normal' }).bg)
  local texts = t.collect(function(details)
    return details.virt_text or details.virt_lines and details.virt_lines[1]
  end)
  assert(#texts >= 4)
  for _, chunk in ipairs(vim.iter(texts):flatten():totable()) do
    local ink = luminance(vim.api.nvim_get_hl(0, { name = chunk[2], link = false }).fg)
    assert(math.max(ink / paper, paper / ink) >= 4.5, ('%s is faint in %s'):format(chunk[2], background))
  end
end
