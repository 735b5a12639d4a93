" Keeps a Vim buffer and a copy of the daemon's text alike: finds the user's edits, and makes those of others.

let s:buffer = {}
" A buffer with no more lines than this is compared whole, so that an edit is found even if Vim did not report it.
let s:small = 2000

" `on_edit` is called with the text locked.
function! ropewalk#buffer#new(number, text, on_edit) abort
  let buffer = extend({'number': a:number, 'text': a:text, 'on_edit': a:on_edit}, s:buffer)
  call buffer.forget_edits()
  let buffer.listener = listener_add(buffer.note_edits, a:number)
  return buffer
endfunction

function! s:buffer.close() abort
  call listener_remove(self.listener)
endfunction

function! s:buffer.count() abort
  let info = getbufinfo(self.number)[0]
  return has_key(info, 'linecount') ? info.linecount : len(getbufline(self.number, 1, '$'))
endfunction

" Of `total` lines, the first `above` and the last `below` are as they were.
function! s:buffer.forget_edits() abort
  let total = self.text.count()
  call extend(self, {'is_edited': 0, 'total': total, 'above': total, 'below': total, 'column': -1})
endfunction

function! s:buffer.note_edits(number, start, end, added, edits) abort
  for edit in a:edits
    if edit.lnum - 1 <= self.above
      let self.column = edit.lnum - 1 < self.above ? edit.col - 1 : min([self.column, edit.col - 1])
      let self.above = edit.lnum - 1
    endif
    let self.below = max([0, min([self.below, self.total - edit.end + 1])])
    let self.total += edit.added
  endfor
  let self.is_edited = 1
  call self.on_edit()
endfunction

" The change that the user has made since the last call. `is_thorough` does not go by what Vim reported.
function! s:buffer.take_edits(is_thorough) abort
  call listener_flush(self.number)
  if !self.is_edited && !a:is_thorough
    return []
  endif
  let [before, now] = [self.text.count(), self.count()]
  let [above, below, column] = [self.above, self.below, self.column]
  if now != self.total || above + below > min([before, now]) || (a:is_thorough || now <= s:small) && !self.is_within()
    let [above, below, column] = [0, 0, -1]
  endif
  let lines = now - below > above ? getbufline(self.number, above + 1, now - below) : []
  if match(lines, "\n") >= 0
    throw 'ropewalk: a text with a NUL in it cannot be shared'
  endif
  " JSON cannot carry a byte that is no UTF-8, so the buffer gets what the daemon will.
  let carried = json_decode(json_encode(lines))
  if carried !=# lines
    call setbufline(self.number, above + 1, carried)
    call listener_flush(self.number)
  endif
  if now == 1 && bufnr() == self.number && empty(getline(1)) && wordcount().bytes == 0
    let change = self.text.clear()
  else
    let change = self.text.edit(above, before - below, carried, column)
  endif
  call self.forget_edits()
  return change
endfunction

" Whether the lines are unchanged that Vim said were.
function! s:buffer.is_within() abort
  let [before, now] = [self.text.count(), self.total]
  return (self.above == 0 || self.text.lines(0, self.above) ==# getbufline(self.number, 1, self.above))
        \ && self.text.lines(before - self.below, before) ==# getbufline(self.number, now - self.below + 1, '$')
endfunction

" Not while Vim has locked the text, or holds on to a place in it, as a completion does with or without its menu.
function! s:buffer.may_change() abort
  if pumvisible() || mode(1) =~# '^\%(r?\|[iR]v\=c\)'
    return 0
  endif
  " Nothing tells of |textlock| but an attempt.
  if !bufloaded(get(s:, 'probe', -1))
    noautocmd let s:probe = bufadd('')
    for [name, value] in items({'&buftype': 'nofile', '&bufhidden': 'hide', '&swapfile': 0, '&undolevels': -1})
      noautocmd call setbufvar(s:probe, name, value)
    endfor
    noautocmd call bufload(s:probe)
  endif
  try
    noautocmd return setbufline(s:probe, 1, '') == 0
  catch /:E\%(523\|565\|578\):/
    return 0
  endtry
endfunction

" Makes a change of another's. The user's edits must have been taken.
function! s:buffer.apply(change) abort
  if empty(a:change)
    return
  endif
  let places = map(win_findbuf(self.number), 'self.note_place(v:val)')
  let was_modifiable = getbufvar(self.number, '&modifiable')
  noautocmd call setbufvar(self.number, '&modifiable', 1)
  try
    for replacement in reverse(copy(a:change))
      call call(self.show, self.text.take(replacement))
    endfor
  finally
    noautocmd call setbufvar(self.number, '&modifiable', was_modifiable)
  endtry
  call listener_flush(self.number)
  call self.forget_edits()
  for place in places
    call self.restore_place(place, a:change)
  endfor
endfunction

" Touches only the lines that differ, so that marks, signs and folds stay with theirs.
function! s:buffer.show(first, old, new) abort
  for [from, to, lines] in reverse(ropewalk#diff#lists(a:old, a:new, '\S'))
    let [start, common] = [a:first + from, min([to - from, len(lines)])]
    if common > 0
      silent call setbufline(self.number, start + 1, lines[: common - 1])
    endif
    if len(lines) > common
      silent call appendbufline(self.number, start + common, lines[common :])
    elseif to - from > common
      silent call deletebufline(self.number, start + common + 1, a:first + to)
    endif
  endfor
endfunction

" The offset of a line and a column that count from 1, in a buffer with no edits left to take.
function! s:buffer.offset(line, column) abort
  let line = min([a:line, self.text.count()]) - 1
  return min([self.text.offset(line, a:column - 1), self.text.end_of(line)])
endfunction

" The line and the column, from 1.
function! s:buffer.position(offset) abort
  let [line, column] = self.text.place(a:offset)
  let last = self.text.count() - 1
  return line > last ? [last + 1, len(self.text.lines(last, last + 1)[0]) + 1] : [line + 1, column + 1]
endfunction

function! s:buffer.note_place(window) abort
  let place = {'window': a:window}
  call s:in_window(a:window, 'let a:data.view = winsaveview()', place)
  let place.top = self.offset(place.view.topline, 1)
  let place.cursor = self.offset(place.view.lnum, place.view.col + 1)
  if a:window == win_getid() && mode() =~# "^[vV\<C-V>]"
    let place.anchor = self.offset(line('v'), col('v'))
  endif
  return place
endfunction

function! s:buffer.restore_place(place, change) abort
  if has_key(a:place, 'anchor')
    normal! o
    call cursor(self.position(ropewalk#change#map(a:change, a:place.anchor, 0)))
    normal! o
  endif
  " What is being typed stays in one piece. In other modes the cursor stays on its character.
  let is_typing = a:place.window == win_getid() && mode() =~# '^[iR]'
  let [line, column] = self.position(ropewalk#change#map(a:change, a:place.cursor, is_typing))
  let view = a:place.view
  let has_shifted = column - 1 != view.col
  call extend(view, {'lnum': line, 'col': column - 1})
  let view.topline = self.position(ropewalk#change#map(a:change, a:place.top, a:place.top == 0))[0]
  call s:in_window(a:place.window, 'call winrestview(a:data)', view)
  if has_shifted
    " This sets the column that "j" and "k" aim for.
    call s:in_window(a:place.window, 'call cursor(a:data)', [line, column])
  endif
endfunction

function! s:in_window(window, command, data) abort
  if a:window == win_getid()
    execute a:command
  else
    noautocmd call win_execute(a:window, a:command)
  endif
endfunction
