if zlib_dep.found()
  test(
    'metadata',
    executable('test-metadata', files('test_metadata.c'), dependencies: test_deps),
    kwargs: test_options,
  )
endif
