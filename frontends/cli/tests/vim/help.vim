function Test_help_opens_the_manual_at_the_topic()
  for [topic, text] in items({':Search': '`:Search', 'g;': '`g;`', 'quickfix': 'Quickfix', 'getqflist()': 'getqflist'})
    execute 'help' topic
    call assert_match(text, getline('.'), topic)
    call assert_equal([2, 'help', 0], [winnr('$'), &buftype, &modifiable])
  endfor
  helpclose
  call assert_equal([1, ''], [winnr('$'), &buftype])
endfunction

function Test_help_for_an_unknown_topic_opens_no_window()
  call assert_fails('help zzzyzzy', 'E149')
  call assert_equal(1, winnr('$'))
endfunction

function Test_enter_follows_a_link_and_a_jump_leads_back()
  help
  call search('projects.md')
  execute "normal \<CR>"
  call assert_equal('# Working on a project', getline('.'))
  execute "normal \<C-o>"
  call assert_match('projects.md', getline('.'))
endfunction

function Test_help_finds_the_tags_of_a_plugin()
  call mkdir('tool/doc', 'p')
  call writefile(['*tool.txt* A tool', '', 'See |:Tidy|.', '', ':Tidy    *:Tidy*'], 'tool/doc/tool.txt')
  set runtimepath+=tool
  help tool
  call assert_equal(1, line('.'))
  call search('|:Tidy')
  execute "normal \<C-]>"
  call assert_equal(5, line('.'))
endfunction
