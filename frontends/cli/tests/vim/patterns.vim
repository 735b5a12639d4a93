" Patterns, and the functions that search a buffer.

function s:Marked(pattern)
  execute '%substitute/' .. a:pattern .. '/[&]/g'
  return getline(1, '$')
endfunction

function Test_a_pattern_can_keep_to_the_visual_area()
  call setline(1, ['aaaa', 'aaaa', 'aaaa'])
  execute "normal! l\<C-V>lj\<Esc>"
  call assert_equal(['a[aa]a', 'a[aa]a', 'aaaa'], s:Marked('\%V.*\%V.'))
endfunction

function Test_a_pattern_can_name_a_line_and_a_column()
  call setline(1, ["a\tbcd", "a\tbcd"])
  call assert_equal(["a\tbcd", "a\tb[c][d]"], s:Marked('\%2l\%>9v.'))
  call assert_equal('ab', matchstr('abcd', '.*\%3c'))
endfunction

function Test_a_pattern_can_name_the_cursor_and_a_mark()
  call setline(1, ['one two three'])
  normal! $ma0wl
  call assert_equal([1, 5], searchpos('\<\k*\%#', 'bcn'))
  call assert_equal(['one t[wo thre]e'], s:Marked('\%#.*\%''a'))
endfunction

function Test_words_follow_iskeyword()
  call setline(1, ['top-left top'])
  setlocal iskeyword+=-
  call assert_equal('top-left', matchstr(getline(1), '\k\+'))
  call assert_equal(['top-left [top]'], s:Marked('\<top\>'))
endfunction

function Test_look_behind_takes_any_length_and_keeps_its_groups()
  call assert_equal(['x', 'abab'], matchlist('ababx', '\(^\%(ab\)\+\)\@<=x')[:1])
  call assert_equal([3, -1], [match('bc ac', 'a\@\=.c'), match('abbc', '\(ab*\)\@2<=c')])
endfunction

function Test_composing_characters_go_with_their_base()
  let text = "e\u0301te"
  call assert_equal([4, "e\u0301t", 0], [match(text, 'e'), matchstr(text, '..'), match(text, '\Zete')])
  call assert_equal('aàâ', matchstr('baàâc', '[[=a=]]\+'))
endfunction

function Test_long_and_short_texts_match_alike()
  for pattern in ['\<b\w*', '\(o\)\1', 'o\zs.\ze ', '\d\@<!x\|r$', 'f.\{-}r']
    call assert_equal(matchlist('foo bar', pattern), matchlist(repeat(' ', 999) .. 'foo bar', pattern), pattern)
  endfor
  call assert_equal(-1, match(repeat('a', 60), '\v(a*)*b'))
endfunction

function Test_searchpair_passes_nested_and_skipped_pairs()
  call setline(1, ['if a', '  if b', '  else', '  end', '  " else', 'else', 'end'])
  let Comment = {-> getline('.') =~ '"'}
  call assert_equal(6, searchpair('if', 'else', 'end', 'W', Comment))
  call assert_equal([1, 1], searchpairpos('if', '', 'end', 'bWn'))
  call cursor(3, 1)
  call assert_equal([2, 1], [searchpair('if', '', 'end', 'brm'), line('.')])
endfunction

function Test_search_can_skip_matches_and_name_the_group()
  call setline(1, ['', 'a b', 'b'])
  call assert_equal([2, 3, 3], searchpos('\(x\)\|\(b\)', 'np'))
  call assert_equal(3, search('b', '', 0, 0, 'line(".") == 2'))
  call assert_equal(0, search('b', 'w', 0, 0, '1'))
endfunction

function Test_matches_are_counted_up_to_a_limit()
  call setline(1, ['x x', 'x x'])
  call cursor(2, 1)
  call assert_equal(#{current: 3, total: 4, exact_match: 1, incomplete: 0, maxcount: 999}, searchcount(#{pattern: 'x'}))
  call assert_equal(2, searchcount(#{pattern: 'x', maxcount: 2}).incomplete)
endfunction

function Test_a_declaration_is_not_sought_in_comments()
  call setline(1, ['// total', 'int total;', 'use(total);'])
  call cursor(3, 1)
  call assert_equal([0, 2], [searchdecl('total', 1), line('.')])
endfunction

function Test_a_match_up_to_the_line_end_is_the_last_of_its_line()
  call setline(1, ['one', 'two'])
  call assert_equal([2, 1], searchpos('.*'))
endfunction
