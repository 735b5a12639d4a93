" What the scripts share that must give the same results in Vim and in Ropewalk.

let g:results = []
let g:heard = []

function Note(label, value) abort
  call add(g:results, [a:label, deepcopy(a:value)])
endfunction

function Hear(who, handle, ...) abort
  call add(g:heard, [a:who] + a:000)
endfunction

function Until(Holds) abort
  let began = reltime()
  while !a:Holds() && reltimefloat(reltime(began)) < g:patience
    sleep 1m
  endwhile
endfunction

" Waits for so many calls of Hear(), and notes them.
function NoteHeard(label, count) abort
  call Until({-> len(g:heard) >= a:count})
  call Note(a:label, g:heard)
  let g:heard = []
endfunction

function NoteError(Work) abort
  try
    call a:Work()
    call Note('no error', '')
  catch
    call Note('error', matchstr(v:exception, 'E\d\+'))
  endtry
endfunction

function Info(handle) abort
  return filter(ch_info(a:handle), 'v:key !=# "id"')
endfunction
