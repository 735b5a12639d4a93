" Vim says which lines changed, but not how. The less of a text that an edit replaces, the better the edits and the
" cursors of others fare in it.

" A longer text is not compared word by word.
let s:longest = 20000

" Where two lists of strings differ, as [first, end, items]: `items` take the place of old[first : end - 1]. After a
" difference, it goes on at the nearest item that both have and that matches `landmark`.
function! ropewalk#diff#lists(old, new, landmark) abort
  if a:old ==# a:new
    return []
  endif
  let [i, j, old_end, new_end, hunks] = [0, 0, len(a:old), len(a:new), []]
  while old_end > 0 && new_end > 0 && a:old[old_end - 1] ==# a:new[new_end - 1]
    let [old_end, new_end] = [old_end - 1, new_end - 1]
  endwhile
  while i < old_end || j < new_end
    if i < old_end && j < new_end && a:old[i] ==# a:new[j]
      let [i, j] = [i + 1, j + 1]
    else
      let [next_i, next_j] = s:meeting(a:old, i, old_end, a:new, j, new_end, a:landmark)
      call add(hunks, [i, next_i, next_j > j ? a:new[j : next_j - 1] : []])
      let [i, j] = [next_i, next_j]
    endif
  endwhile
  return hunks
endfunction

function! s:meeting(old, i, old_end, new, j, new_end, landmark) abort
  let [i, j, in_old, in_new] = [a:i, a:j, {}, {}]
  while a:i < a:old_end && a:j < a:new_end && (i < a:old_end || j < a:new_end)
    if i < a:old_end && a:old[i] =~# a:landmark
      if has_key(in_new, a:old[i])
        return [i, in_new[a:old[i]]]
      endif
      call extend(in_old, {a:old[i]: i}, 'keep')
    endif
    if j < a:new_end && a:new[j] =~# a:landmark
      if has_key(in_old, a:new[j])
        return [in_old[a:new[j]], j]
      endif
      call extend(in_new, {a:new[j]: j}, 'keep')
    endif
    let [i, j] = [i + 1, j + 1]
  endwhile
  return [a:old_end, a:new_end]
endfunction

" The change from one string to another. `hint` is the offset where the edit is said to begin, or -1: typing "a" into
" "aa" looks the same at three places.
function! ropewalk#diff#strings(old, new, hint) abort
  let [start, end, text] = s:trimmed(a:old, a:new, len(a:old))
  if start == end || empty(text)
    if a:hint >= 0 && a:hint < start
      let hinted = s:trimmed(a:old, a:new, a:hint)
      let [start, end, text] = hinted[0] == hinted[1] || empty(hinted[2]) ? hinted : [start, end, text]
    endif
  elseif end - start + len(text) <= s:longest
    return s:by_words(a:old, a:new)
  endif
  return start == end && empty(text) ? [] : [{'start': start, 'end': end, 'text': text}]
endfunction

function! s:by_words(old, new) abort
  " What both share is trimmed only as far as white space, so that a word is compared whole.
  let [start, end, _] = s:trimmed(a:old, a:new, len(a:old))
  let start = start > 0 ? strridx(a:old, ' ', start - 1) + 1 : 0
  let tail = stridx(a:old, ' ', end) < 0 ? 0 : len(a:old) - stridx(a:old, ' ', end)
  let texts = map([a:old, a:new], {_, text -> strpart(text, start, len(text) - start - tail)})
  let [old, new] = map(copy(texts), 's:words(v:val)')
  let [change, counted] = [[], 0]
  for [first, last, words] in ropewalk#diff#lists(old, new, '...')
    let start += first > counted ? len(join(old[counted : first - 1], '')) : 0
    let replaced = last > first ? join(old[first : last - 1], '') : ''
    let [from, to, text] = s:trimmed(replaced, join(words, ''), len(replaced))
    call add(change, {'start': start + from, 'end': start + to, 'text': text})
    let [start, counted] = [start + len(replaced), last]
  endfor
  return change
endfunction

function! s:words(text) abort
  let words = len(a:text) > s:longest ? [] : split(a:text, '\%([^[:space:][:punct:]]\+\|.\)\zs')
  return join(words, '') ==# a:text ? words : [a:text]
endfunction

" The one replacement that leaves out what both begin with, up to `most` bytes, and what both end with.
function! s:trimmed(old, new, most) abort
  let [old, new, shorter] = [a:old, a:new, min([len(a:old), len(a:new)])]
  let head = s:greatest(min([shorter, a:most]), {size -> strpart(old, 0, size) ==# strpart(new, 0, size)})
  while head > 0 && s:is_inside_character(old, head)
    let head -= 1
  endwhile
  let tail = s:greatest(shorter - head, {size -> strpart(old, len(old) - size) ==# strpart(new, len(new) - size)})
  while tail > 0 && s:is_inside_character(old, len(old) - tail)
    let tail -= 1
  endwhile
  return [head, len(old) - tail, strpart(new, head, len(new) - head - tail)]
endfunction

function! s:greatest(most, holds) abort
  let [low, high] = [0, a:most]
  while low < high
    let middle = (low + high + 1) / 2
    let [low, high] = a:holds(middle) ? [middle, high] : [low, middle - 1]
  endwhile
  return low
endfunction

function! s:is_inside_character(text, offset) abort
  return and(char2nr(a:text[a:offset]), 0xc0) == 0x80
endfunction
