" The algebra of changes. A change is a list of {start, end, text} in bytes, in order and apart, as the daemon has it.
" It must be the daemon's algebra to the byte, ties included, or the two texts would drift apart.

let [s:keep, s:insert, s:delete] = range(3)
" The length of what follows the last replacement.
let s:rest = 0x3fffffffffffffff

" `ours`, made to apply after `theirs`, which applies to the same text. Where both insert at one place, ours is first
" if `is_first`.
function! ropewalk#change#rebase(ours, theirs, is_first) abort
  if empty(a:ours) || empty(a:theirs)
    return a:ours
  endif
  let [ours, theirs, out] = [s:steps(a:ours), s:steps(a:theirs), {'at': 0, 'change': []}]
  while len(ours) > 1
    if ours[-1].kind == s:insert && (a:is_first || theirs[-1].kind != s:insert)
      call s:write(out, remove(ours, -1))
    elseif theirs[-1].kind == s:insert
      let out.at += remove(theirs, -1).size
    else
      let size = min([ours[-1].size, theirs[-1].size])
      let step = s:take(ours, size)
      if s:take(theirs, size).kind == s:keep
        call s:write(out, step)
      endif
    endif
  endwhile
  return out.change
endfunction

" One change with the effect of `first` and then `second`.
function! ropewalk#change#compose(first, second) abort
  if empty(a:first) || empty(a:second)
    return a:first + a:second
  endif
  let [first, second, out] = [s:steps(a:first), s:steps(a:second), {'at': 0, 'change': []}]
  while len(first) > 1 || len(second) > 1
    if first[-1].kind == s:delete
      call s:write(out, remove(first, -1))
    elseif second[-1].kind == s:insert
      call s:write(out, remove(second, -1))
    else
      let size = min([first[-1].size, second[-1].size])
      let [made, used] = [s:take(first, size), s:take(second, size)]
      if used.kind == s:keep
        call s:write(out, made)
      elseif made.kind == s:keep
        call s:write(out, used)
      endif
    endif
  endwhile
  return out.change
endfunction

" Where `offset` is after the change. With `stays_before`, it does not follow text that is inserted right there.
function! ropewalk#change#map(change, offset, stays_before) abort
  let shift = 0
  for each in a:change
    if each.start > a:offset || each.start == a:offset && a:stays_before
      break
    elseif each.end > a:offset
      return each.start + shift
    endif
    let shift += len(each.text) - (each.end - each.start)
  endfor
  return a:offset + shift
endfunction

" A stack of steps through the text, with the first on top. A replacement inserts, then deletes.
function! s:steps(change) abort
  let [steps, at] = [[], 0]
  for each in a:change
    call add(steps, {'kind': s:keep, 'size': each.start - at, 'text': ''})
    call add(steps, {'kind': s:insert, 'size': len(each.text), 'text': each.text})
    call add(steps, {'kind': s:delete, 'size': each.end - each.start, 'text': ''})
    let at = each.end
  endfor
  return reverse(add(filter(steps, 'v:val.size > 0'), {'kind': s:keep, 'size': s:rest, 'text': ''}))
endfunction

function! s:take(steps, size) abort
  let step = a:steps[-1]
  if step.size == a:size
    return remove(a:steps, -1)
  endif
  let part = {'kind': step.kind, 'size': a:size, 'text': strpart(step.text, 0, a:size)}
  let [step.size, step.text] = [step.size - a:size, strpart(step.text, a:size)]
  return part
endfunction

function! s:write(out, step) abort
  let start = a:out.at
  let a:out.at += a:step.kind == s:insert ? 0 : a:step.size
  if a:step.kind == s:keep
    return
  elseif empty(a:out.change) || a:out.change[-1].end < start
    call add(a:out.change, {'start': start, 'end': start, 'text': ''})
  endif
  let last = a:out.change[-1]
  let last.end = a:out.at
  let last.text ..= a:step.text
endfunction
