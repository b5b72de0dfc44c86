zlib_dep = dependency('zlib', required: cli_option.enabled() ? true : get_option('metadata'))

# The first list needs nothing of the second, nor zlib's deflate.
metadata_read_sources = files('get.c', 'item.c', 'unpack.c')
metadata_write_sources = files('make.c', 'pack.c')

if zlib_dep.found()
  library_sources += metadata_read_sources + metadata_write_sources
  library_deps += zlib_dep
endif
