support_dep = declare_dependency(
  compile_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  include_directories: include_directories('..'),
  dependencies: [criterion_dep, fractile_internal_dep, test_png_dep],
)
support_library = static_library(
  'test_support',
  files('context.c', 'images.c', 'patterns.c'),
  dependencies: support_dep,
)
test_deps = [declare_dependency(link_with: support_library), support_dep]
