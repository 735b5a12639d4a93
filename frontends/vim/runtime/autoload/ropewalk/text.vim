" A copy of the daemon's text, byte for byte, and the lines that Vim shows for it. Lines and columns count from 0.
"
" `raw` is the text split at each line feed. Vim does not show the CR of a line end in a "dos" buffer, nor the empty
" piece after the last line end while `is_terminated`. That is kept and not worked out, so that opening a line below a
" last line that has no end does not give the file one.

let s:text = {}
" How many lines a search for an offset passes at once.
let s:stride = 128

function! ropewalk#text#new(whole, is_dos) abort
  let raw = split(a:whole, "\n", 1)
  " `line` begins at offset `start`. Edits are mostly near one another, so each search begins there.
  let text = {'raw': raw, 'is_dos': a:is_dos, 'is_terminated': len(raw) > 1 && empty(raw[-1]), 'line': 0, 'start': 0}
  return extend(text, s:text)
endfunction

function! s:text.count() abort
  return len(self.raw) - self.is_terminated
endfunction

" As Vim shows them, from `first` up to `end`.
function! s:text.lines(first, end) abort
  let end = min([a:end, self.count()])
  let lines = end > a:first ? self.raw[a:first : end - 1] : []
  if self.is_dos
    let unended = len(self.raw) - 1 - a:first
    call map(lines, 'v:key != unended && v:val[-1:] ==# "\r" ? v:val[:-2] : v:val')
  endif
  return lines
endfunction

function! s:text.offset(line, column) abort
  if a:line > self.line
    let self.start += len(join(self.raw[self.line : a:line - 1], "\n")) + 1
  elseif a:line < self.line
    let self.start -= len(join(self.raw[a:line : self.line - 1], "\n")) + 1
  endif
  let self.line = a:line
  return self.start + a:column
endfunction

" The line and the column.
function! s:text.place(offset) abort
  let last = len(self.raw) - 1
  while self.line < last && a:offset > self.start + len(self.raw[self.line])
    call self.offset(min([last, self.line + 1 + (a:offset - self.start) / s:stride]), 0)
  endwhile
  while a:offset < self.start
    call self.offset(max([0, self.line - 1 - (self.start - a:offset) / s:stride]), 0)
  endwhile
  while self.line < last && a:offset > self.start + len(self.raw[self.line])
    call self.offset(self.line + 1, 0)
  endwhile
  return [self.line, a:offset - self.start]
endfunction

" Returns the first line that it touched, and how many lines there were and are from there.
function! s:text.replace(replacement) abort
  let [last, to] = self.place(a:replacement.end)
  let [first, from] = self.place(a:replacement.start)
  let new = split(strpart(self.raw[first], 0, from) .. a:replacement.text .. strpart(self.raw[last], to), "\n", 1)
  call remove(self.raw, first, last)
  call extend(self.raw, new, first)
  return [first, last - first + 1, len(new)]
endfunction

" Makes a replacement of another's. Returns the first line that it touched, and Vim's lines before and after.
function! s:text.take(replacement) abort
  let end = self.place(a:replacement.end)[0] + 1
  let is_at_end = end == len(self.raw)
  let old = self.lines(self.place(a:replacement.start)[0], end)
  let [first, _, count_now] = self.replace(a:replacement)
  if is_at_end
    let self.is_terminated = len(self.raw) > 1 && empty(self.raw[-1])
  endif
  return [first, old, self.lines(first, first + count_now)]
endfunction

" Takes in that Vim has `lines` in place of those from `first` up to `end`, and returns that as a change. `column` is
" where the edit is said to begin in line `first`.
function! s:text.edit(first, end, lines, column) abort
  let was_empty = self.raw ==# ['']
  let change = self.difference(a:first, self.lines(a:first, a:end), a:lines, a:column, self.count())
  " A new file ends its last line, as Vim would have it.
  if was_empty && !empty(change)
    let change[-1].text ..= self.ending()
    let self.is_terminated = 1
  endif
  for replacement in reverse(copy(change))
    call self.replace(replacement)
  endfor
  return change
endfunction

" Takes in that Vim's buffer has no lines at all, which it shows as one empty line.
function! s:text.clear() abort
  let size = self.offset(len(self.raw) - 1, len(self.raw[-1]))
  call extend(self, {'raw': [''], 'is_terminated': 0, 'line': 0, 'start': 0})
  return size > 0 ? [{'start': 0, 'end': size, 'text': ''}] : []
endfunction

" The change that would make it `whole`.
function! s:text.change_to(whole) abort
  let exact = ropewalk#text#new(join(self.raw, "\n"), 0)
  return exact.difference(0, exact.raw, split(a:whole, "\n", 1), -1, len(exact.raw))
endfunction

function! s:text.ending() abort
  return self.is_dos ? "\r\n" : "\n"
endfunction

" `old` are the lines from `first` on, out of `total`.
function! s:text.difference(first, old, new, column, total) abort
  let change = []
  for [from, to, lines] in ropewalk#diff#lists(a:old, a:new, '\S')
    let [first, end] = [a:first + from, a:first + to]
    if from < to && !empty(lines)
      let change += self.within_lines(first, a:old[from : to - 1], lines, from == 0 ? a:column : -1)
    elseif end < a:total
      let text = join(lines + [''], self.ending())
      call add(change, {'start': self.offset(first, 0), 'end': self.offset(end, 0), 'text': text})
    else
      " At the end of the text, whole lines come and go with the line end before them.
      let text = join([''] + lines, self.ending())
      call add(change, {'start': self.end_of(first - 1), 'end': self.end_of(end - 1), 'text': text})
    endif
  endfor
  return change
endfunction

function! s:text.end_of(line) abort
  let has_return = self.is_dos && a:line < len(self.raw) - 1 && self.raw[a:line][-1:] ==# "\r"
  return self.offset(a:line, len(self.raw[a:line]) - has_return)
endfunction

function! s:text.within_lines(first, old, new, column) abort
  let change = []
  if len(a:old) > 1 && len(a:old) == len(a:new)
    for index in range(len(a:old))
      let change += self.within_lines(a:first + index, [a:old[index]], [a:new[index]], index ? -1 : a:column)
    endfor
    return change
  endif
  " `line` begins at `passed` in the joined lines.
  let [line, passed] = [0, 0]
  for each in ropewalk#diff#strings(join(a:old, "\n"), join(a:new, "\n"), a:column)
    for edge in ['start', 'end']
      while each[edge] > passed + len(a:old[line])
        let [line, passed] = [line + 1, passed + len(a:old[line]) + 1]
      endwhile
      let each[edge] = self.offset(a:first + line, each[edge] - passed)
    endfor
    call add(change, extend(each, {'text': join(split(each.text, "\n", 1), self.ending())}))
  endfor
  return change
endfunction
