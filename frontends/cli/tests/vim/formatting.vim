" Wrapping, comments and indents: while typing, and with gq, J and =.

function s:After(options, lines, keys)
  execute 'set' a:options
  silent %delete _
  call setline(1, a:lines)
  call feedkeys(a:keys .. "\<Esc>", 'tx')
  return getline(1, '$')
endfunction

function Test_text_and_comments_wrap_by_their_own_flags()
  call assert_equal(['aa bb cc dd'], s:After('tw=8 fo=c', ['aa bb'], 'A cc dd'))
  call assert_equal(['# aa bb', '# cc'], s:After('tw=8 fo=c', ['# aa bb'], 'A cc'))
  call assert_equal(['aa bb cc', 'dd'], s:After('tw=8 fo=t', ['aa bb'], 'A cc dd'))
  call assert_equal(['aa bb cc dd e'], s:After('tw=8 fo=tl', ['aa bb cc dd'], 'A e'))
endfunction

function Test_wrapmargin_counts_from_the_right_edge()
  call assert_equal(['aa bb', 'cc'], s:After('wm=' .. (winwidth(0) - 6), [''], 'iaa bb cc'))
endfunction

function Test_a_block_comment_goes_on_and_closes()
  call assert_equal(['/*', ' * a', ' *', ' */', 'b'], s:After('fo=r', [''], "i/*\<CR>a\<CR>\<CR>/\<CR>b"))
endfunction

function Test_o_continues_a_comment_and_CTRL_U_takes_the_leader()
  call assert_equal(['  // a', '  // b'], s:After('fo=o', ['  // a'], 'ob'))
  call assert_equal(['// a', 'b'], s:After('fo=o', ['// a'], "o\<C-u>b"))
  call assert_equal(['- a', '  b'], s:After('fo=o', ['- a'], 'ob'))
endfunction

function Test_comments_names_the_leaders()
  call assert_equal(['-- aa', '-- bb'], s:After('com=:-- tw=6', ['-- aa bb'], 'gqq'))
  call assert_equal(['-- aa bb'], s:After('com=:--', ['-- aa', '-- bb'], 'J'))
  call assert_equal(['-- aa -- bb'], s:After('fo-=j', ['-- aa', '-- bb'], 'J'))
endfunction

function Test_list_items_hang()
  call assert_equal(['1. aa bb', '   cc', '2. dd'], s:After('tw=8 fo=n', ['1. aa bb cc', '2. dd'], 'gqG'))
  call assert_equal(['+ aa bb', '  cc'], s:After('fo=tn flp=^+.', [''], 'i+ aa bb cc'))
endfunction

function Test_the_second_line_gives_the_indent()
  call assert_equal(['    aa bb', ' cc dd ee'], s:After('tw=9 fo=2', ['    aa', ' bb cc dd ee'], 'gqG'))
endfunction

function Test_some_words_keep_the_next_with_them()
  call assert_equal(['to be', 'a cat'], s:After('tw=7 fo=1', ['to be a cat'], 'gqq'))
  call assert_equal(['see', 'Dr. No'], s:After('tw=7 fo=p', ['see Dr. No'], 'gqq'))
endfunction

function Test_wide_characters_break_and_join_without_spaces()
  call assert_equal(['日本', '語。', '字'], s:After('tw=5 fo=m', ['日本語。字'], 'gqq'))
  call assert_equal(['日本語a'], s:After('fo=M', ['日本', '語', 'a'], '3J'))
  call assert_equal(['日本語 a'], s:After('fo=B', ['日本', '語', 'a'], '3J'))
endfunction

function Test_a_trailing_blank_continues_a_paragraph()
  call assert_equal(['aa bb ', 'cc', 'dd'], s:After('tw=6 fo=w', ['aa ', 'bb cc', 'dd'], 'gqG'))
endfunction

function Test_a_paragraph_refills_itself()
  call assert_equal(['aa xxbb', 'cc dd'], s:After('tw=8 fo=ta', ['aa bb cc', 'dd'], 'wixx'))
  call assert_equal(['bb cc dd'], s:After('tw=8 fo=ta', ['aa bb cc', 'dd'], 'dw'))
endfunction

function Test_formatexpr_may_do_the_work_or_decline()
  call assert_equal(['2+2', 'b'], s:After('fex=setline(1,(v:lnum+1).''+''.v:count)', ['a', 'b'], 'gqj'))
  call assert_equal(['a b'], s:After('fex=1', ['a', 'b'], 'gqj'))
endfunction

function Test_programs_format_and_indent()
  call assert_equal(['a', 'b'], s:After('fp=sort', ['b', 'a'], 'gqj'))
  call assert_equal(['b a'], s:After('fp=sort', ['b', 'a'], 'gwj'))
  call assert_equal(['a', 'b'], s:After('ep=sort', ['b', 'a'], '=j'))
endfunction

function BlockIndent()
  let above = prevnonblank(v:lnum - 1)
  return indent(above) + 2 * (getline(above) =~ 'do$') - 2 * (getline(v:lnum) =~ '^\s*end')
endfunction

function Test_indentexpr_indents_new_lines_and_at_its_keys()
  let block = ['do', '  a', 'end']
  call assert_equal(block, s:After('inde=BlockIndent() indk+=0=end', [''], "ido\<CR>a\<CR>end"))
  call assert_equal(block, s:After('ai', ['do', 'a', '     end'], 'j=G'))
  call assert_equal(block, s:After('ai', ['do', 'x', 'end'], 'jcca'))
  call assert_equal(block, s:After('ai', ['do', 'a', 'end'], "jA\<C-f>"))
  call assert_equal(['do', 'a'], s:After('indk=', ['do'], 'oa'))
endfunction

function Test_cindent_and_smartindent_follow_braces()
  let block = ['f() {', '  a;', '#if', '  b;', '}']
  for options in ['cindent', 'nocindent smartindent']
    call assert_equal(block, s:After('sw=2 ' .. options, [''], "if() {\<CR>a;\<CR>#if\<CR>b;\<CR>}"), options)
  endfor
  call assert_equal(['if (a)', '{'], s:After('si', [''], "iif (a)\<CR>{"))
endfunction

function Test_an_indent_may_keep_its_characters()
  call assert_equal(["\t a", "\t b"], s:After('et copyindent', ["\t a"], 'ob'))
  call assert_equal(["\t   a"], s:After('et sw=2 preserveindent', ["\t a"], '>>'))
endfunction

function Test_paste_types_text_as_it_is()
  call assert_equal(['  aa bb cc', "\td"], s:After('et tw=5 paste', [''], "i  aa bb cc\<CR>\td"))
endfunction
