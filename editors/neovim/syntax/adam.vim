if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

" Keywords are reserved only at the start of an item, so a place may be called `spec`.
syntax match adamKeyword /\v%(%(^|[;{}]|\*\/)\s*)@80<=%(net|network|%(marked\s+)?place|chain|switch|ingress|egress|link|forward|update|bounded|const)>/
syntax match adamKeyword /\v%(%(^|[;{}]|\*\/)\s*)@80<=%(%(weak|strong)\s+)?transition>/ nextgroup=adamName skipwhite
syntax match adamKeyword /\v%(%(^|[;{}]|\*\/)\s*)@80<=%(runs|stranded|unmatched)>/ nextgroup=adamSetting skipwhite
syntax match adamKeyword /\v%(%(^|[;{}]|\*\/)\s*)@80<=%(spec|possible|let)>/ nextgroup=adamProperty skipwhite
syntax match adamKeyword /\v<from\ze\s*"|<as\ze\s+"|<unless\ze%(\s+%(\k|")|\s*\()|<new\ze\s*-\>/
syntax match adamKeyword /\v%(%(\>\>|<update)\s*)@20<=<drain>|<drain\ze\s*\>\>/
syntax match adamName /\v\k+|"%([^"\\]|\\.)*"/ contained
syntax match adamProperty /\v\k+|"%([^"\\]|\\.)*"/ contained nextgroup=adamFormula,adamPropertyIndex skipwhite skipnl
syntax match adamPropertyIndex /\[[^][;]*\]/ contained contains=adamNumber,adamArithmetic nextgroup=adamFormula skipwhite skipnl
syntax keyword adamSetting interleaving concurrent all end wait drop contained
syntax match adamOperator /\v-\>|--|\>\>|\|\|/
syntax match adamBuiltin /\v<%(upd|fwd|enabled|count|hop|inject|waypoint)\ze\s*\(/

" Likewise the words of a loop count only in its head.
syntax region adamBinders matchgroup=adamLoop start=/\v<%(for|all|some|each)\ze\s+\k+\s+in>/ end=/\ze[:;{})]/ oneline contains=@adamHead
syntax region adamBrackets start=/(/ end=/)/ oneline contained contains=@adamHead
syntax cluster adamHead contains=adamLoop,adamNumber,adamArithmetic,adamLogic,adamBrackets
syntax keyword adamLoop in if contained
syntax match adamIndex /\v%(\k|")@4<=\[[-+*/%.,() [:keyword:]]+\]/ contains=adamNumber,adamArithmetic
syntax match adamValue /\v%(<const\s+\k+\s*)@80<=\=[^;{}/]*%(\/[/*]@![^;{}/]*)*/ contains=adamNumber,adamArithmetic
syntax match adamArithmetic /\v[-+*%]|\/[/*\\]@!|\.\./ contained

syntax region adamFormula start=/[:=]/ end=/\ze[;}]/ contained contains=@adamTerms,adamQuoted,adamComment,adamDocComment
syntax cluster adamTerms contains=adamTemporal,adamLogic,adamBuiltin,adamBoolean,adamNumber,adamArithmetic,adamBinders,adamIndex
syntax match adamLogic /\v-\>|[<>=!&|~¬∧⋏⋀∨⋎⋁→⇒↔≡]|\/\\|\\\/|\\%(land|lor|lnot|neg|equiv)>|<%(NEG|AND|OR|IMP|BIMP)>/ contained
syntax match adamTemporal /\v<[AXFGUWR]>%(\[[^]])@!|\<\>|\[\]|[𝔸◯○◇◻□⬜𝓤𝓦𝓡]/ contained
syntax match adamBoolean /\v<%(true|false|TRUE|FALSE)>|[⊤⊥]/ contained
syntax match adamNumber /\<\d\+\>/ contained
syntax keyword adamBuiltin deadlock safe updated dropped connectivity packet_coherence contained
syntax keyword adamBuiltin loop_freedom weak_loop_freedom drop_freedom weak_drop_freedom contained

syntax region adamQuoted start=/"/ skip=/\\./ end=/"/ oneline
syntax match adamComment +//.*+ contains=@Spell
syntax match adamDocComment +////\@!.*+ contains=@Spell
syntax region adamComment start=+/\*+ end=+\*/+ contains=@Spell
syntax sync minlines=200

highlight default link adamKeyword Keyword
highlight default link adamLoop Repeat
highlight default link adamArithmetic Operator
highlight default link adamName Function
highlight default link adamProperty Function
highlight default link adamSetting Constant
highlight default link adamOperator Operator
highlight default link adamLogic Operator
highlight default link adamTemporal Keyword
highlight default link adamBuiltin Special
highlight default link adamBoolean Boolean
highlight default link adamNumber Number
highlight default link adamQuoted String
highlight default link adamComment Comment
highlight default link adamDocComment SpecialComment

let b:current_syntax = 'adam'
