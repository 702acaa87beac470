local t = require('support')

t.use_plugin({})
vim.lsp.enable('adammc', false)

---Each `«group:text»` in the lines is `text`, and must have that syntax group.
local function check(name, lines)
  local expected = {}
  for number, line in ipairs(lines) do
    while line:find('«') do
      local before, group, text, after = line:match('^(.-)«(%w*):(.-)»(.*)$')
      table.insert(expected, { number, #before + 1, text, group })
      line = before .. text .. after
    end
    lines[number] = line
  end
  t.edit(t.write(name, lines))
  for _, mark in ipairs(expected) do
    local line, column, text, group = unpack(mark)
    t.equal({ text, vim.fn.synIDattr(vim.fn.synID(line, column, 1), 'name') }, { text, group })
  end
end

check('syntax.adam', {
  '«adamKeyword:net» N { «adamDocComment:/// doc»',
  '    «adamKeyword:marked» «adamKeyword:place» «:spec», «:G», «adamQuoted:"a;b"»; «adamComment:/* c */»',
  '    «adamKeyword:weak» transition «adamName:t»: p «adamOperator:->» q «adamKeyword:unless» r { «adamKeyword:new» -> q; }',
  '    spec «adamProperty:s»: «adamTemporal:G» «adamFormula:Go» «adamLogic:->» «adamTemporal:𝔸» «adamTemporal:<>» «adamBuiltin:deadlock»;',
  '    runs «adamSetting:all»; update «adamBuiltin:upd»(a.«adamBuiltin:fwd»(b));',
  '}',
})
local indented = vim.fn.getline(1, '$')
vim.cmd('silent %left | silent normal! gg=G')
t.equal(vim.fn.getline(1, '$'), indented)

check('loops.adam', {
  'net N {',
  '    «adamKeyword:bounded»; «adamKeyword:const» N = «adamNumber:6» «adamArithmetic:/» 2; «adamComment:// c»',
  '    place «:for», «:all», «:in», p «adamKeyword:as» "start";',
  '    «adamLoop:for» i «adamLoop:in» «adamNumber:0»«adamArithmetic:..»(N) «adamLoop:if» i != 2 {',
  '        «adamKeyword:transition» t[i «adamArithmetic:+» 1]: -> «adamKeyword:unless» (p[j] «adamLoop:for» j in 0..N);',
  '        «adamKeyword:possible» «adamProperty:s»[i]: «adamLoop:some» j in 0..N: «adamTemporal:F» «adamFormula:G»[j] «adamLogic:/\\» «adamBuiltin:safe»;',
  '    }',
  '}',
})

check('SYNTAX.APT', {
  '«aptSection:.options» «aptOption:formula»="«adamTemporal:A» F p" «aptComment:// c»',
  '.transitions t[label=«aptString:"F"», xCoord=«aptNumber:1.5», tfl="«aptArrow:>» -> {«aptTransits:p»}"]',
})
