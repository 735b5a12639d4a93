" The API's highlight groups and status lines, and how floats are drawn.

function s:rows(count, width)
  redraw!
  return map(range(1, a:count), {_, row -> join(map(range(1, a:width), 'screenstring(row, v:val)'), '')})
endfunction

function s:float(lines, config)
  let buffer = nvim_create_buf(v:false, v:true)
  call nvim_buf_set_lines(buffer, 0, -1, v:true, a:lines)
  return nvim_open_win(buffer, v:false, extend(#{relative: 'editor', style: 'minimal', height: 1}, a:config))
endfunction

function Test_a_group_is_read_back_as_it_was_set()
  call nvim_set_hl(0, 'Mine', #{fg: '#102030', underdotted: v:true, ctermbg: 3, blend: 20})
  let set = #{fg: 0x102030, underdotted: v:true, ctermbg: 3, blend: 20, cterm: #{underdotted: v:true}}
  call assert_equal(set, nvim_get_hl(0, #{name: 'Mine'}))
  call nvim_set_hl(0, 'Mine', #{bold: v:true, default: v:true})
  call nvim_set_hl(0, 'Other', #{link: 'Mine'})
  call assert_equal([#{link: 'Mine'}, set], [nvim_get_hl(0, #{name: 'Other'}), nvim_get_hl(0, #{name: 'Other', link: v:false})])
  call nvim_set_hl(0, 'Mine', #{bg: 1, update: v:true})
  call assert_equal(extend(set, #{bg: 1}), nvim_get_hl(0, {}).Mine)
  call assert_fails('call nvim_set_hl(0, "Mine", #{fg: "no colour"})', 'Invalid highlight color')
endfunction

function Test_a_namespace_changes_the_groups_of_its_window_alone()
  call setline(1, 'text')
  setlocal number
  3split
  let space = nvim_create_namespace('mine')
  call nvim_set_hl(space, 'LineNr', #{bg: '#123456', ctermbg: 1})
  redraw!
  call assert_equal(screenattr(1, 3), screenattr(5, 3))
  call nvim_win_set_hl_ns(0, space)
  redraw!
  call assert_notequal(screenattr(1, 3), screenattr(5, 3))
  call assert_equal([space, 0, ['LineNr']], [nvim_get_hl_ns(#{winid: 0}), nvim_get_hl_ns({}), keys(nvim_get_hl(space, {}))])
endfunction

function Test_a_status_line_is_evaluated_with_its_groups()
  let result = nvim_eval_statusline('a%#Error#%{1 + 1}%=z', #{maxwidth: 6, fillchar: '-', highlights: v:true})
  call assert_equal(['a2---z', 6], [result.str, result.width])
  call assert_equal([[0, ['StatusLine']], [1, ['StatusLine', 'Error']]], map(result.highlights, '[v:val.start, v:val.groups]'))
endfunction

function Test_a_float_has_its_border_and_captions_and_lies_by_its_z_index()
  call setline(1, repeat(['............'], 4))
  call s:float(['high'], #{row: 2, col: 6, width: 4, zindex: 60})
  call s:float(['low'], #{row: 0, col: 1, width: 6, border: 'single', title: 'T', title_pos: 'right', footer: 'F'})
  call assert_equal(['.┌─────T┐...', '.│low   │...', '.└F───high..', '............'], s:rows(4, 12))
endfunction

function Test_a_hidden_float_is_not_drawn_and_a_blending_one_lets_text_through()
  call setline(1, '........')
  let window = s:float(['ab'], #{row: 0, col: 1, width: 4, hide: v:true})
  call assert_equal(['........'], s:rows(1, 8))
  call nvim_win_set_config(window, #{hide: v:false})
  call assert_equal(['.ab  ...'], s:rows(1, 8))
  call setwinvar(window, '&winblend', 30)
  call assert_equal(['.ab.....'], s:rows(1, 8))
endfunction
