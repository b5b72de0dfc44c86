# One program for each folder of tests.
test_deps = [criterion_dep, fractile_internal_dep]
test_args = ['-DSOURCE_ROOT="@0@"'.format(meson.project_source_root())]
test_includes = include_directories('.')
subdir('analysis')
