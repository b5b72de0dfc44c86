# Each folder builds one program with `test_deps`, which brings Criterion, the library's insides,
# support/ and SOURCE_ROOT:
#
#   test('name', executable('test-name', files(...), dependencies: test_deps), kwargs: test_options)
test_options = {'timeout': 600}

subdir('support')
subdir('analysis')
subdir('bindings')
subdir('codec')
subdir('compute')
subdir('cli')
subdir('attractor')
subdir('format')
subdir('library')
subdir('metadata')
subdir('projected')
