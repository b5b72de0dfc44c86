zlib_dep = dependency('zlib', required: cli_option.enabled() ? true : get_option('metadata'))

if zlib_dep.found()
  library_sources += files('get.c', 'item.c', 'unpack.c')
  encoder_sources += files('make.c', 'pack.c')
  library_deps += zlib_dep
endif
