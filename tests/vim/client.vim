" Opens, edits and saves a file through Ropewalk. It is given g:mode, and g:address or g:command.

let g:results = []
let s:heard = []
let s:options = {'mode': g:mode, 'timeout': 60000, 'drop': 'never'}
if index(['json', 'js', 'lsp'], g:mode) >= 0
  let s:options.callback = {_, message -> add(s:heard, message)}
endif
if exists('g:address')
  let s:channel = ch_open(g:address, extend(s:options, g:address =~# '^unix:' ? {} : {'waittime': 60000}))
else
  let s:job = job_start(g:command, s:options)
  let s:channel = job_getchannel(s:job)
endif

let s:unread = ''

function s:read_line() abort
  if g:mode ==# 'nl'
    return ch_read(s:channel)
  endif
  while s:unread !~# "\n"
    let s:unread ..= ch_readraw(s:channel)
  endwhile
  let [line, s:unread] = matchlist(s:unread, "\\(.\\{-}\\)\n\\(.*\\)")[1:2]
  return line
endfunction

function s:call(method, params) abort
  let message = {'method': a:method, 'params': a:params}
  if has_key(s:options, 'callback')
    return ch_evalexpr(s:channel, message)
  endif
  call ch_sendraw(s:channel, json_encode(extend(message, {'id': 1})) .. (g:mode ==# 'nl' ? "\n" : ''))
  while 1
    let message = json_decode(s:read_line())
    if !has_key(message, 'method')
      return message
    endif
    call add(s:heard, message)
  endwhile
endfunction

let s:view = s:call('new_view', {'file_path': 'notes.txt'}).result
call s:call('edit', {'view_id': s:view, 'method': 'insert', 'params': {'chars': "it's \"née\" ]}🙂\\\n"}})
call add(g:results, s:call('debug_get_contents', {'view_id': s:view}).result)
call add(g:results, s:call('save', {'view_id': s:view}).result)
call add(g:results, s:call('fly', {}).error.code)
while empty(filter(copy(s:heard), 'v:val.method ==# "update" && v:val.params.update.lines[0][0] =~# "🙂"'))
  sleep 1m
endwhile
if exists('s:job')
  call ch_close_in(s:job)
  while job_status(s:job) ==# 'run'
    sleep 1m
  endwhile
  call assert_equal(0, job_info(s:job).exitval)
endif
call add(g:results, v:errors)
call add(g:results, 'done')
