# A binding sees the public headers only. It carries the library inside itself, unexported, so that
# it needs no search path and cannot clash with another copy in the process.
hide_library_args = cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL')

subdir('python')
subdir('pixbuf')
if host_machine.cpu_family() == 'wasm32'
  subdir('web')
endif
