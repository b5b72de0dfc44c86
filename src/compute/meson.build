library_sources += files('compute.c', 'workspace.c')

subdir('cpu')
if is_whole
  subdir('opencl')
else
  assert(not get_option('opencl').enabled(), 'OpenCL: ' + whole_message)
  library_sources += files('opencl/absent.c')
endif
