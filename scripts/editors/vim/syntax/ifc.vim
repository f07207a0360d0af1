" Syntax of p4ifc's policies.
if exists('b:current_syntax')
  finish
endif

" No word is reserved, so one that is part of a dotted name, as in hdr.table.hit, is left plain.
function! s:Words(group, words) abort
  execute 'syntax match' a:group '/\%(\w\.\)\@2<!\<\%(' . join(split(a:words), '\|') . '\)\>\%(\.\a\)\@!/'
endfunction

call s:Words('ifcDeclaration', 'accept assume at clone const declassify extern input labels let multicast never')
call s:Words('ifcDeclaration', 'observe output places reach register release table')
call s:Words('ifcKeyword', 'after except from hit in miss old otherwise to when without')
call s:Words('ifcConstant', 'cpu false high hosts low switches true')

syntax match ifcConstant /\%(\w\.\)\@2<!\<error\.\w\+/
syntax match ifcOperator /->\|&&&\|\.\./
syntax match ifcNumber /\<\d\w*\%(\.\d\+\)*/
syntax match ifcNumber /\%(\<\x\{1,4}\)\=\%(:\x\{0,4}\)\{2,}\w\@!/
syntax region ifcString start=/"/ skip=/\\./ end=/"/ oneline
syntax match ifcComment "//.*"
syntax region ifcComment start="/\*" end="\*/"

highlight default link ifcDeclaration Statement
highlight default link ifcKeyword Keyword
highlight default link ifcConstant Constant
highlight default link ifcOperator Operator
highlight default link ifcNumber Number
highlight default link ifcString String
highlight default link ifcComment Comment

let b:current_syntax = 'ifc'
