" Follows sections 9 to 13 of `:help channel`.

execute 'source' expand('<sfile>:h') .. '/common.vim'

function s:finish(job) abort
  call Until({-> job_status(a:job) ==# 'dead' && ch_status(a:job) !=# 'open'})
endfunction

function s:read_all(channel) abort
  let lines = []
  while ch_status(a:channel, {'part': 'out'}) ==# 'buffered'
    call add(lines, ch_read(a:channel))
  endwhile
  call Hear('read at the close', 0, lines)
endfunction

let s:job = job_start('cat', {'timeout': 60000})
let s:channel = job_getchannel(s:job)
call Note('running', [job_status(s:job), Info(s:channel), type(s:job) == v:t_job, ch_getjob(s:channel) == s:job])
call Note('info', filter(job_info(s:job), 'v:key !~# "process\\|channel"'))
call Note('echo', ch_evalraw(s:job, "é\n"))
" Nothing is dropped or called back before the script waits, however long it runs.
call ch_sendraw(s:job, "kept\n")
for s:step in range(20000)
endfor
call Note('kept', ch_read(s:job))
call job_setoptions(s:job, {'exit_cb': function('Hear', ['exit'])})
call Note('stop', [job_stop(s:job, 'nothing'), job_stop(s:job, 'hup')])
call NoteHeard('signalled', 1)
call Note('dead', [job_status(s:job), job_info(s:job).exitval, job_info(s:job).termsig])

let s:options = {}
for s:name in ['out_cb', 'err_cb', 'close_cb', 'exit_cb']
  let s:options[s:name] = function('Hear', [s:name])
endfor
let s:job = job_start(['sh', '-c', 'echo out; echo err >&2; printf "no end"; exit 3'], s:options)
call Until({-> len(g:heard) == 5})
call sort(g:heard)
call NoteHeard('each callback', 5)

let s:job = job_start('printf "%s\\n" "a b" c\ d ""', {'close_cb': function('s:read_all')})
call NoteHeard('words', 1)
let s:job = job_start('echo unread', {'close_cb': function('Hear', ['closed'])})
call NoteHeard('left unread', 1)
call Note('dropped', ch_status(s:job))
let s:job = job_start(['sh', '-c', 'echo $WORD; echo "${PWD##*/}" >&2'],
      \ {'err_io': 'out', 'env': {'WORD': 'é'}, 'cwd': '/usr', 'out_cb': function('Hear', ['both'])})
call NoteHeard('errors with the output', 2)
let s:job = job_start(['sh', '-c', 'echo err >&2; cat'], {'drop': 'never', 'timeout': 60000})
call Note('one part', ch_read(s:job, {'part': 'err'}))
call ch_close_in(s:job)
call s:finish(s:job)
call Note('ended', [ch_status(s:job), job_info(s:job).exitval])

for s:mode in ['json', 'js', 'lsp']
  let s:job = job_start('cat', {'mode': s:mode, 'timeout': 60000})
  call Note(s:mode, ch_evalexpr(s:job, {'result': repeat('é', 3)}))
  call job_stop(s:job)
endfor

call writefile(['b', 'a'], 'in')
let s:job = job_start('sort', {'in_io': 'file', 'in_name': 'in', 'out_io': 'file', 'out_name': 'out', 'err_io': 'null'})
call s:finish(s:job)
call Note('files', [readfile('out'), getfperm('out'), ch_status(job_getchannel(s:job))])
call delete('out')
call setline(1, ['z', 'y', 'x', 'w'])
let s:job = job_start('sort', {'in_io': 'buffer', 'in_buf': bufnr('%'), 'in_top': 2, 'in_bot': 3,
      \ 'out_io': 'buffer', 'out_name': 'sorted', 'out_modifiable': 0, 'close_cb': function('Hear', ['closed'])})
call NoteHeard('into a buffer', 1)
let s:buffer = ch_getbufnr(s:job, 'out')
call Note('buffers', [getbufline(s:buffer, 1, '$'), bufname(s:buffer), getbufvar(s:buffer, '&modifiable')])

call NoteError({-> job_start([])})
call NoteError({-> job_start('cat', {'cwd': 'missing'})})
call NoteError({-> job_start('cat', {'out_io': 'file'})})
call NoteError({-> job_status('x')})
call add(g:results, 'done')
