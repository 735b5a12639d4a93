" The commands, and what ties a shared buffer to Vim's events.

" By buffer number.
let s:shares = {}

function! ropewalk#attach(server, takes_theirs) abort
  let buffer = bufnr()
  try
    call s:check_buffer()
    let share = ropewalk#share#open(empty(a:server) ? get(g:, 'ropewalk_server', '') : a:server, a:takes_theirs,
          \ function('s:release', [buffer]))
  catch /^ropewalk: /
    return s:complain(v:exception)
  endtry
  let s:shares[buffer] = share
  let share.autoread = &l:autoread
  " A reload would send the file's text as an edit. The daemon follows the file itself.
  setlocal noautoread
  augroup ropewalk
    autocmd! * <buffer>
    autocmd CursorMoved,CursorMovedI,InsertLeave,CompleteDone,BufEnter <buffer> call s:share().hurry()
    autocmd CursorHold <buffer> call s:share().check_all()
    autocmd BufWriteCmd <buffer> call s:write(expand('<amatch>'))
    autocmd FileChangedShell <buffer> let v:fcs_choice = ''
    autocmd BufFilePost,BufUnload <buffer> call s:leave(s:share())
  augroup END
  if get(g:, 'ropewalk_undo_keys', 1)
    let share.mappings = filter([maparg('u', 'n', 0, 1), maparg('<C-R>', 'n', 0, 1)], 'get(v:val, "buffer")')
    nnoremap <buffer> <silent> u :<C-U>call ropewalk#undo(v:count1)<CR>
    nnoremap <buffer> <silent> <C-R> :<C-U>call ropewalk#redo(v:count1)<CR>
  endif
  call share.start()
endfunction

function! ropewalk#detach() abort
  if !ropewalk#is_attached()
    return s:complain('ropewalk: this buffer is not attached')
  endif
  call s:leave(s:shares[bufnr()])
endfunction

function! ropewalk#is_attached(buffer = '%') abort
  return has_key(s:shares, bufnr(a:buffer))
endfunction

" Returns whether the buffer is still attached, and then the daemon has all of its edits and it has all of the daemon's.
function! ropewalk#sync(buffer = '%') abort
  return ropewalk#is_attached(a:buffer) && s:attempt(s:shares[bufnr(a:buffer)].settle, [])
endfunction

function! ropewalk#undo(count) abort
  call s:travel('undo', a:count)
endfunction

function! ropewalk#redo(count) abort
  call s:travel('redo', a:count)
endfunction

function! s:travel(direction, count) abort
  if ropewalk#is_attached()
    call s:attempt(s:shares[bufnr()].travel, [a:direction, a:count])
  else
    " The keys were left behind by a buffer that lost its daemon while it was hidden.
    execute 'normal!' a:count .. (a:direction ==# 'undo' ? 'u' : "\<C-R>")
  endif
endfunction

function! s:check_buffer() abort
  if !has('patch-8.2.0') || !has('job') || !has('textprop') || !has('timers')
    throw 'ropewalk: this needs Vim 8.2 with +job, +textprop and +timers'
  elseif &encoding !=# 'utf-8'
    throw "ropewalk: this needs 'encoding' to be utf-8"
  elseif ropewalk#is_attached()
    throw 'ropewalk: this buffer is attached already'
  elseif empty(expand('%')) || !empty(&buftype)
    throw 'ropewalk: only the buffer of a file can be attached'
  endif
endfunction

" That of the buffer that an autocommand is about.
function! s:share() abort
  return s:shares[expand('<abuf>')]
endfunction

function! s:complain(message) abort
  let v:errmsg = a:message
  echohl ErrorMsg
  echomsg a:message
  echohl None
endfunction

" Returns whether it went well.
function! s:attempt(work, arguments) abort
  try
    call call(a:work, a:arguments)
    return 1
  catch /^ropewalk: /
    call s:complain(v:exception)
  endtry
endfunction

function! s:write(path) abort
  let share = s:share()
  if a:path !=# expand('%:p')
    execute 'write' .. (v:cmdbang ? '!' : '') v:cmdarg fnameescape(a:path)
    return
  elseif &readonly && !v:cmdbang
    return s:complain("E45: 'readonly' option is set (add ! to override)")
  endif
  let is_forced = v:cmdbang
  " Vim leaves these out when a BufWriteCmd does the writing, and formatters and linters hang on them.
  call s:announce('BufWritePre')
  if s:attempt(share.save, [is_forced])
    setlocal nomodified
    echo printf('"%s" %dL written by Ropewalk', expand('%:~:.'), line('$'))
    call s:announce('BufWritePost')
  else
    " This keeps :wq from quitting.
    setlocal modified
  endif
endfunction

function! s:announce(event) abort
  if exists('#' .. a:event)
    execute 'silent doautocmd <nomodeline>' a:event fnameescape(expand('%:p'))
  endif
endfunction

function! s:leave(share) abort
  call s:attempt(a:share.leave, [])
endfunction

" Called once, however the sharing ends. `why` is empty if the user asked for it.
function! s:release(buffer, why) abort
  let share = remove(s:shares, a:buffer)
  execute 'autocmd! ropewalk * <buffer=' .. a:buffer .. '>'
  call setbufvar(a:buffer, '&autoread', share.autoread)
  if has_key(share, 'mappings')
    for window in win_findbuf(a:buffer)[:0]
      call win_execute(window, 'call s:restore_keys(share.mappings)')
    endfor
  endif
  if !empty(a:why)
    call s:complain(printf('%s; detached %s, text kept', a:why, fnamemodify(bufname(a:buffer), ':t')))
  endif
endfunction

function! s:restore_keys(mappings) abort
  silent! nunmap <buffer> u
  silent! nunmap <buffer> <C-R>
  for mapping in exists('*mapset') ? a:mappings : []
    call mapset('n', 0, mapping)
  endfor
endfunction
