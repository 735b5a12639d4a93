" Shows the cursors and selections of others, as text properties.

let s:cursors = {}
let s:colours = [['Red', '#e0605a'], ['Green', '#5fb56b'], ['Blue', '#5a9be0'], ['Magenta', '#c574d6'],
      \ ['Cyan', '#48b5bd'], ['Yellow', '#d1ac45']]
" Removing properties reads every line that it is given, so it gets only so many around those that had any.
let s:drift = 2000

function! s:define_colours() abort
  for index in range(len(s:colours))
    let [name, rgb] = s:colours[index]
    execute printf('highlight default RopewalkCursor%d ctermfg=Black ctermbg=%s guifg=Black guibg=%s',
          \ index + 1, name, rgb)
    execute printf('highlight default RopewalkName%d ctermfg=%s guifg=%s', index + 1, name, rgb)
    execute printf('highlight default RopewalkSelection%d cterm=underline ctermfg=%s gui=underline guifg=%s',
          \ index + 1, name, rgb)
  endfor
endfunction

function! ropewalk#cursors#new(buffer) abort
  call s:define_colours()
  augroup ropewalk_colours
    autocmd! ColorScheme * call s:define_colours()
  augroup END
  return extend({'buffer': a:buffer, 'all': [], 'is_stale': 0, 'drawn': {}, 'lines': [], 'rows': [0, 0]}, s:cursors)
endfunction

" Takes them from an update. They are drawn once the texts are alike.
function! s:cursors.note(annotations) abort
  let all = []
  for group in filter(copy(a:annotations), 'v:val.type ==# "cursor"')
    let all += map(copy(group.payloads), 'extend(v:val, {"range": group.ranges[v:key]})')
  endfor
  let self.is_stale = self.is_stale || all !=# self.all
  let self.all = all
endfunction

function! s:cursors.clear() abort
  call self.remove(1, 0)
endfunction

" `last` is 0 for the end of the buffer.
function! s:cursors.remove(first, last) abort
  if !empty(self.drawn) && bufloaded(self.buffer)
    let last = a:last > 0 && !empty(getbufline(self.buffer, a:last)) ? [a:last] : []
    let range = empty(last) ? [] : [a:first] + last
    for type in keys(self.drawn)
      call call('prop_remove', [{'type': type, 'bufnr': self.buffer, 'all': 1}] + range)
    endfor
  endif
  let [self.drawn, self.lines] = [{}, []]
endfunction

" Selections are drawn only between the two `rows`.
function! s:cursors.draw(rows) abort
  if !self.is_stale && a:rows == self.rows
    return
  endif
  let [self.is_stale, self.rows] = [0, a:rows]
  call self.remove(max([1, min(self.lines) - s:drift]), max(self.lines) + s:drift)
  for each in self.all
    let colour = each.client_id % len(s:colours) + 1
    let [start, end] = [self.clamp(each.range[0], each.range[1]), self.clamp(each.range[2], each.range[3])]
    call self.draw_selection(start, end, colour)
    let name = empty(each.name) ? 'client ' .. each.client_id : each.name
    call self.draw_cursor(each.reversed ? start : end, colour, name)
  endfor
endfunction

" A line at a time, since Vim fails when lines are sorted or moved out of a property that spans several.
function! s:cursors.draw_selection(start, end, colour) abort
  let [top, bottom] = [max([a:start[0], self.rows[0] + 1]), min([a:end[0], self.rows[1]])]
  for line in top <= bottom ? range(top, bottom) : []
    let first = line == a:start[0] ? a:start[1] : 1
    let end = line == a:end[0] ? a:end[1] : len(getbufline(self.buffer, line)[0]) + 1
    if first < end
      call self.add('RopewalkSelection' .. a:colour, [line, first], {'length': end - first})
    endif
  endfor
endfunction

function! s:cursors.draw_cursor(place, colour, name) abort
  let [line, column] = a:place
  let text = getbufline(self.buffer, line)[0]
  let has_virtual_text = has('patch-9.0.1000')
  if column > len(text) && has_virtual_text
    call self.add('RopewalkCursor' .. a:colour, [line, 0], {'text': ' '})
  else
    " Without virtual text, the last character stands for the end of its line.
    let character = column > len(text) ? matchstr(text, '.$') : matchstr(text, '.', column - 1)
    let column = min([column, len(text) - len(character) + 1])
    call self.add('RopewalkCursor' .. a:colour, [line, column], {'length': len(character)})
  endif
  if has_virtual_text && get(g:, 'ropewalk_show_names', 1)
    call self.add('RopewalkName' .. a:colour, [line, 0], {'text': '  ' .. strtrans(strcharpart(a:name, 0, 40))})
  endif
endfunction

" A line and a column that Vim has, from 1. The daemon counts a line after the last line end.
function! s:cursors.clamp(line, column) abort
  let text = getbufline(self.buffer, a:line + 1)
  if empty(text)
    let info = getbufinfo(self.buffer)[0]
    let last = has_key(info, 'linecount') ? info.linecount : len(getbufline(self.buffer, 1, '$'))
    return [last, len(getbufline(self.buffer, last)[0]) + 1]
  endif
  return [a:line + 1, min([a:column, len(text[0])]) + 1]
endfunction

function! s:cursors.add(type, place, properties) abort
  if empty(prop_type_get(a:type))
    call prop_type_add(a:type, {'highlight': a:type, 'priority': a:type =~# 'Cursor' ? 11 : 10, 'combine': 1})
  endif
  let self.drawn[a:type] = 1
  call add(self.lines, a:place[0])
  call prop_add(a:place[0], a:place[1], extend(a:properties, {'type': a:type, 'bufnr': self.buffer}))
endfunction
