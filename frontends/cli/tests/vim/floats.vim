" Floating windows, and the splits and tabs that the API opens.

function s:float(enter, ...)
  let config = extend(#{relative: 'editor', row: 2, col: 3, width: 20, height: 4}, a:0 ? a:1 : {})
  return nvim_open_win(nvim_create_buf(v:false, v:true), a:enter, config)
endfunction

function Test_a_float_takes_no_room_from_the_others()
  let [main, height] = [win_getid(), winheight(0)]
  let float = s:float(v:false)
  call assert_equal([main, height, ['leaf', main]], [win_getid(), winheight(0), winlayout()])
  call assert_equal([main, float], nvim_list_wins())
  call assert_equal([20, 4, 'popup'], [winwidth(float), winheight(float), win_gettype(float)])
  call assert_equal([2, 3], nvim_win_get_position(float))
endfunction

function Test_the_configuration_comes_back_and_can_be_given_again()
  let float = s:float(v:false, #{border: 'rounded', title: 'a', title_pos: 'center', zindex: 70, anchor: 'NE', col: 40})
  let config = nvim_win_get_config(float)
  call assert_equal(['editor', 'NE', 70, '╭', [['a']], 'center'],
        \ [config.relative, config.anchor, config.zindex, config.border[0], config.title, config.title_pos])
  call nvim_win_set_config(float, config)
  call assert_equal(config, nvim_win_get_config(float))
  call nvim_win_set_config(float, #{width: 7})
  call assert_equal(extend(config, #{width: 7}), nvim_win_get_config(float))
  call assert_equal('', nvim_win_get_config(0).relative)
endfunction

function Test_winborder_is_the_default_border()
  set winborder=double
  call assert_equal('╔', nvim_win_get_config(s:float(v:false)).border[0])
endfunction

function Test_a_float_at_the_cursor_belongs_to_its_window()
  call setline(1, ['one', 'two', 'three'])
  call cursor(3, 4)
  redraw
  let config = nvim_win_get_config(s:float(v:false, #{relative: 'cursor', row: 1, col: 0}))
  call assert_equal(['win', win_getid(), 3.0, 3.0], [config.relative, config.win, config.row, config.col])
endfunction

function Test_minimal_turns_the_gutter_off()
  set number
  let float = s:float(v:false, #{style: 'minimal'})
  call assert_equal([1, 0], [&number, getwinvar(float, '&number')])
endfunction

function Test_ctrl_w_passes_over_a_float_that_is_not_focusable()
  let main = win_getid()
  call s:float(v:false, #{focusable: v:false})
  let float = s:float(v:false)
  wincmd w
  call assert_equal(float, win_getid())
  wincmd w
  call assert_equal(main, win_getid())
endfunction

function Test_closing_a_float_goes_back_to_the_previous_window()
  botright split
  let previous = win_getid()
  call s:float(v:true)
  quit
  call assert_equal([previous, 2], [win_getid(), winnr('$')])
endfunction

function Test_fclose_closes_the_topmost_first()
  let main = win_getid()
  call s:float(v:false, #{zindex: 90})
  let low = s:float(v:false, #{zindex: 10})
  fclose
  call assert_equal([main, low], nvim_list_wins())
  call s:float(v:false)
  fclose!
  call assert_equal([main], nvim_list_wins())
endfunction

function Test_only_closes_floats_and_a_float_is_never_the_last_window()
  let float = s:float(v:false)
  call assert_fails('close', 'E444:')
  call assert_fails('call win_execute(float, "only")', 'E5601:')
  call assert_fails('call nvim_win_set_config(0, #{relative: "editor", row: 0, col: 0, width: 5, height: 5})', 'E5555:')
  call assert_fails('call win_execute(float, "1quit")')
  call assert_fails('call win_execute(float, "wincmd x")', 'E5602:')
  only
  call assert_equal(1, winnr('$'))
endfunction

function Test_a_tab_takes_its_floats_with_it_and_keeps_their_text()
  tabnew
  let float = nvim_open_win(nvim_create_buf(v:true, v:false), v:false, #{relative: 'editor', row: 0, col: 0, width: 5, height: 1})
  let buffer = winbufnr(float)
  call setbufline(buffer, 1, 'typed')
  quit
  call assert_equal([1, v:false], [tabpagenr('$'), nvim_win_is_valid(float)])
  call assert_equal(['typed'], getbufline(buffer, 1, '$'))
endfunction

function Test_wiping_its_buffer_closes_a_float()
  let float = s:float(v:true)
  bwipeout
  call assert_false(nvim_win_is_valid(float))
endfunction

function Test_a_window_goes_between_the_tree_and_the_air()
  let main = win_getid()
  let other = nvim_open_win(0, v:false, #{split: 'right', width: 12})
  call assert_equal([['row', [['leaf', main], ['leaf', other]]], 12], [winlayout(), winwidth(other)])
  call nvim_win_set_config(other, #{relative: 'editor', row: 1, col: 1, width: 5, height: 2})
  call assert_equal([['leaf', main], &columns], [winlayout(), winwidth(main)])
  call nvim_win_set_config(other, #{split: 'above', win: main})
  call assert_equal(['col', [['leaf', other], ['leaf', main]]], winlayout())
  call assert_equal('above', nvim_win_get_config(other).split)
endfunction

function Test_splitting_from_a_float_splits_a_window_below_it()
  call s:float(v:true)
  split
  call assert_equal(['col', ''], [winlayout()[0], win_gettype()])
endfunction

function Test_wrong_configurations_open_nothing()
  for wrong in [#{width: 0}, #{relative: 'x'}, #{anchor: 'N'}, #{border: ['a', 'b', 'c']}, #{split: 'left'}, #{x: 1}]
    call assert_fails('call s:float(v:false, wrong)', 'E5555:')
  endfor
  call assert_equal(1, winnr('$'))
endfunction

function Test_noautocmd_opens_quietly()
  let g:seen = []
  autocmd WinNew,WinEnter * call add(g:seen, win_gettype())
  call s:float(v:true, #{noautocmd: v:true})
  call assert_equal([], g:seen)
  call s:float(v:true)
  call assert_equal(['popup', 'popup'], g:seen)
endfunction

function Test_hiding_a_window_keeps_its_changes()
  set nohidden
  new
  let buffer = bufnr()
  call setline(1, 'typed')
  call nvim_win_hide(0)
  call assert_equal([1, ['typed']], [winnr('$'), getbufline(buffer, 1)])
endfunction

function Test_text_height_counts_wrapped_rows_and_folds()
  call setline(1, [repeat('x', 45), 'a', 'b', 'c'])
  call nvim_open_win(0, v:true, #{relative: 'editor', row: 0, col: 0, width: 20, height: 3})
  call assert_equal(6, nvim_win_text_height(0, {}).all)
  2,4fold
  call assert_equal(4, nvim_win_text_height(0, {}).all)
  call assert_equal(2, nvim_win_text_height(0, #{start_row: 0, start_vcol: 20, end_row: 0}).all)
endfunction

function Test_win_call_runs_a_function_in_a_window()
  let g:float = s:float(v:false)
  call assert_equal(g:float, luaeval('vim.api.nvim_win_call(vim.g.float, vim.api.nvim_get_current_win)'))
  call assert_notequal(g:float, win_getid())
endfunction

function Test_a_tab_is_opened_and_given_a_window_without_going_there()
  let tab = nvim_open_tabpage(0, v:false, {})
  let window = nvim_open_win(0, v:false, #{split: 'left', win: nvim_tabpage_get_win(tab)})
  call nvim_tabpage_set_win(tab, window)
  call assert_equal([1, 2, window], [tabpagenr(), tabpagenr('$'), nvim_tabpage_get_win(tab)])
endfunction
