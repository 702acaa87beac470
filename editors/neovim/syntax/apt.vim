if exists('b:current_syntax')
  finish
endif

syntax include @aptAdam syntax/adam.vim

syntax match aptSection /\v\k@1<!\.[a-z_]+>/
syntax match aptRule /\.fwd\>/
syntax keyword aptType LPN PN
syntax match aptOption /\v\k+\ze\s*\=/
syntax match aptNumber /\v<\d+\ze\s*\*|%(\=\s*)@8<=-?\d+%(\.\d+)?/
syntax match aptArrow /->\|>/
syntax region aptString start=/"/ skip=/\\./ end=/"/
syntax region aptTransits matchgroup=aptString start=/\v%(<tfl\s*\=\s*)@12<="/ end=/"/ contains=aptArrow
syntax region aptFormula matchgroup=aptString start=/\v%(<formula\s*\=\s*)@16<="/ end=/"/ contains=@adamTerms
syntax match aptComment +//.*+
syntax region aptComment start=+/\*+ end=+\*/+
syntax sync fromstart

highlight default link aptSection Keyword
highlight default link aptRule Special
highlight default link aptType Constant
highlight default link aptOption Identifier
highlight default link aptNumber Number
highlight default link aptArrow Operator
highlight default link aptString String
highlight default link aptComment Comment

let b:current_syntax = 'apt'
