" Commands on ranges of lines.

function Test_text_follows_append_insert_and_change()
  append
two
old
.
  1insert
one
.
  $change
three
.
  call assert_equal([['one', 'two', 'three'], 3], [getline(1, '$'), line('.')])
endfunction

function Test_uniq_keeps_one_of_each_run()
  for [command, kept] in [['uniq i', ['a', 'b', 'a']], ['uniq! i', ['a']], ['uniq ui', ['b', 'a']]]
    %delete
    call setline(1, ['a', 'A', 'b', 'a'])
    execute command
    call assert_equal(kept, getline(1, '$'), command)
  endfor
endfunction

function Test_z_prints_a_page()
  call setline(1, range(1, 20))
  call assert_equal(['5', '6', '7'], split(execute('5z3')))
  call assert_equal(['9', '10', '11'], split(execute('10z.3')))
endfunction

function Test_a_moved_line_takes_the_jump_mark_along()
  call setline(1, ['a', 'b', 'c'])
  normal! m`
  move +1
  call assert_equal(2, line("''"))
endfunction

function Test_keeppatterns_leaves_the_last_substitution()
  call setline(1, ['a a b'])
  substitute/a/x/
  keeppatterns substitute/b/y/
  &
  call assert_equal(['x x y', 'a'], [getline(1), @/])
endfunction

function Test_a_replacement_expression_may_not_edit()
  call setline(1, ['a'])
  call assert_fails('substitute/a/\=setline(1, "b")/', 'E565:')
endfunction

function Test_a_float_may_stand_apart_from_its_plus()
  call setline(1, ['+ 3.5', '2'])
  sort f
  call assert_equal(['2', '+ 3.5'], getline(1, '$'))
endfunction

function Test_right_alignment_heeds_wrapmargin()
  call setline(1, ['x'])
  set wrapmargin=10
  right
  call assert_equal(winwidth(0) - 10, strdisplaywidth(getline(1)))
endfunction
