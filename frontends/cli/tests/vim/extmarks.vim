" What extmarks show and how they follow the text. The screen is read back with screenstring().

let s:ns = nvim_create_namespace('test')

function s:rows(count, width = 20)
  redraw!
  return map(range(1, a:count), {_, row -> trim(join(map(range(1, a:width), 'screenstring(row, v:val)'), ''), ' ', 2)})
endfunction

function s:mark(line, col, options)
  return nvim_buf_set_extmark(0, s:ns, a:line, a:col, a:options)
endfunction

function s:text(line, col, text, place, options = {})
  return s:mark(a:line, a:col, extend({'virt_text': [[a:text]], 'virt_text_pos': a:place}, a:options))
endfunction

function s:details(id)
  return nvim_buf_get_extmark_by_id(0, s:ns, a:id, {'details': v:true})[2]
endfunction

function s:start(lines)
  20vsplit
  call setline(1, a:lines)
endfunction

function Test_virtual_text_goes_after_over_and_to_the_right_of_a_line()
  call s:start(repeat(['one two'], 6))
  call s:text(0, 0, 'B', 'eol', {'priority': 9})
  call s:text(0, 0, 'A', 'eol', {'priority': 1})
  call s:text(1, 4, 'XXXXX', 'overlay')
  call s:text(2, 0, 'AA', 'right_align', {'priority': 1})
  call s:text(2, 0, 'B', 'right_align')
  call s:text(3, 0, 'A', 'eol_right_align', {'priority': 1})
  call s:text(3, 0, 'B', 'eol_right_align')
  call s:text(4, 0, 'W', 'eol', {'virt_text_win_col': 12})
  call s:text(5, 0, 'X X', 'overlay', {'hl_mode': 'blend'})
  call assert_equal(['one two A B', 'one XXXXX', 'one two          BAA', 'one two          A B', 'one two     W', 'X X two'], s:rows(6))
endfunction

function Test_text_at_the_edge_repeats_in_wrapped_rows()
  call s:start([repeat('a', 25)])
  call s:text(0, 0, '|', 'eol', {'virt_text_win_col': 2, 'virt_text_repeat_linebreak': v:true})
  call assert_equal(['aa|aa', 'aa|aa'], s:rows(2, 5))
endfunction

function Test_inline_text_moves_the_line_and_the_cursor_along()
  call s:start(['one two three four', 'x', "a\tb"])
  call s:text(0, 4, '<日本>', 'inline')
  call s:text(1, 1, ':end', 'inline')
  call s:text(2, 0, '>>', 'inline')
  call assert_equal(['one <日本>two three', 'four', 'x:end', '>>a     b'], s:rows(4))
  normal w
  call assert_equal([1, 11, 11], [winline(), wincol(), virtcol('.')])
  normal G0
  call assert_equal([4, 3], [winline(), wincol()])
  setlocal nowrap
  normal ggw
  normal 8zl
  call assert_equal(['<>two three four'], s:rows(1))
endfunction

function Test_typing_shows_on_the_side_of_inline_text_that_its_gravity_says()
  call s:start(['ab'])
  call s:text(0, 1, 'LL', 'inline', {'right_gravity': v:false})
  call s:text(0, 1, 'RR', 'inline')
  call feedkeys("ax\<Cmd>let g:column = wincol()\<CR>\<Esc>", 'xt')
  call assert_equal([['aLLxRRb'], 5], [s:rows(1), g:column])
endfunction

function Test_virtual_lines_take_rows_that_the_cursor_skips()
  call s:start(['one', 'two', 'three'])
  setlocal number
  call s:mark(0, 0, {'virt_lines': [[['below'], ["\t1"]], []]})
  call s:mark(2, 0, {'virt_lines': [[['above']]], 'virt_lines_above': v:true, 'virt_lines_leftcol': v:true})
  call assert_equal(['  1 one', '    below   1', '', '  2 two', 'above', '  3 three', '~'], s:rows(7))
  normal gjgj
  call assert_equal([3, 6, 4], [line('.'), winline(), screenpos(0, 2, 1).row])
  call assert_equal([6, 3], map(['all', 'fill'], {_, key -> nvim_win_text_height(0, {})[key]}))
endfunction

function Test_the_cursor_stays_in_sight_below_virtual_lines()
  call setline(1, map(range(1, 40), 'string(v:val)'))
  5split
  for line in range(0, 39, 3)
    call s:mark(line, 0, {'virt_lines': repeat([[['v']]], line % 7 + 1), 'virt_lines_above': line % 2 ? v:true : v:false})
  endfor
  for key in repeat(['j'], 39) + repeat(['k'], 39)
    execute 'normal' key
    call assert_equal(getline('.'), s:rows(5)[winline() - 1])
  endfor
endfunction

function Test_conceallevel_says_what_is_left_of_concealed_text()
  call s:start(['cursor', "[ab](cd) e\tf"])
  call s:mark(1, 0, {'end_col': 1, 'conceal': ''})
  call s:mark(1, 3, {'end_col': 8, 'conceal': '*'})
  let rows = []
  for level in range(4)
    let &l:conceallevel = level
    call add(rows, s:rows(2)[1])
  endfor
  call assert_equal(['[ab](cd) e      f', ' ab* e          f', 'ab* e           f', 'ab e            f'], rows)
  normal j
  call assert_equal(rows[0], s:rows(2)[1])
  setlocal concealcursor=n
  call assert_equal(rows[3], s:rows(2)[1])
endfunction

function Test_a_match_of_the_group_conceal_hides_text()
  call s:start(['', 'a -> b -> c'])
  setlocal conceallevel=2
  call matchadd('Conceal', '->', 10, -1, {'conceal': '→'})
  call assert_equal(['a → b → c', '→'], [s:rows(2)[1], getmatches()[0].conceal])
endfunction

function Test_concealed_lines_take_no_row()
  call s:start(['one', 'two', 'three', 'four'])
  call s:mark(1, 0, {'end_row': 2, 'conceal_lines': ''})
  setlocal conceallevel=2
  normal G
  call assert_equal([['one', 'four', '~'], 2], [s:rows(3), winline()])
endfunction

function Test_a_mark_is_invalid_while_its_text_is_deleted()
  call s:start(['one two', 'three', 'four'])
  let range = s:mark(0, 4, {'end_col': 7, 'invalidate': v:true})
  let point = s:mark(1, 2, {'sign_text': '!', 'invalidate': v:true})
  let once = s:mark(1, 0, {'invalidate': v:true, 'undo_restore': v:false})
  let &undolevels = &undolevels
  normal wDjdd
  call assert_equal([v:true, v:true], [s:details(range).invalid, s:details(point).invalid])
  call assert_equal([['one', 'four'], []], [s:rows(2), nvim_buf_get_extmark_by_id(0, s:ns, once, {})])
  undo
  call assert_equal([0, 0], [has_key(s:details(range), 'invalid'), has_key(s:details(point), 'invalid')])
  call assert_equal(['  one two', '! three'], s:rows(2))
endfunction

function Test_marks_are_found_by_overlap_and_by_type()
  call setline(1, ['one', 'two', 'three'])
  call s:mark(0, 0, {'end_row': 2, 'hl_group': ['Error', 'Todo']})
  call s:mark(1, 1, {'sign_text': 'x'})
  let Found = {from, options -> map(nvim_buf_get_extmarks(0, -1, from, -1, options), 'v:val[0]')}
  call assert_equal([[2], [1, 2], [1]], [Found([1, 0], {}), Found([1, 0], {'overlap': v:true}), Found(0, {'type': 'highlight'})])
  call assert_equal(['Todo', s:ns, 4096], map(['hl_group', 'ns_id', 'priority'], {_, key -> s:details(1)[key]}))
  call nvim_buf_del_extmark(0, s:ns, 2)
  call assert_equal(3, s:mark(0, 0, {}))
  call assert_fails('call s:mark(0, 0, {"virt_text_pos": "nowhere"})', "Invalid 'virt_text_pos': 'nowhere'")
  call assert_fails('call s:mark(0, 0, {"ephemeral": v:true})', 'outside of a decoration provider')
endfunction

function Test_hl_eol_colours_the_rest_of_the_row()
  call s:start(['', 'one', 'two', 'three'])
  call s:mark(1, 0, {'end_row': 2, 'hl_group': 'ErrorMsg', 'hl_eol': v:true})
  call s:mark(2, 0, {'end_row': 3, 'hl_group': 'ErrorMsg'})
  redraw!
  call assert_notequal(screenattr(1, 9), screenattr(2, 9))
  call assert_equal(screenattr(1, 4), screenattr(3, 4))
endfunction

function Test_a_provider_marks_the_lines_of_one_screen()
  call s:start(['one', 'two'])
  lua << EOF
  local ns = vim.api.nvim_create_namespace("test")
  local current = vim.api.nvim_get_current_win()
  vim.api.nvim_set_decoration_provider(ns, {
    on_win = function(_, window) return window == current end,
    on_line = function(_, _, buffer, row)
      vim.api.nvim_buf_set_extmark(buffer, ns, row, 0, { virt_text = { { "#" .. row } }, ephemeral = true })
    end,
  })
EOF
  call assert_equal([['one #0', 'two #1'], []], [s:rows(2), nvim_buf_get_extmarks(0, s:ns, 0, -1, {})])
  lua vim.api.nvim_set_decoration_provider(vim.api.nvim_create_namespace("test"), {})
  call assert_equal(['one', 'two'], s:rows(2))
endfunction
