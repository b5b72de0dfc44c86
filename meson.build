project(
  'fractile',
  'c',
  version: '1.0.0',
  meson_version: '>= 0.63',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')

# Fused multiply-adds round differently, and the encoder must choose alike on every machine.
add_project_arguments(
  '-D_POSIX_C_SOURCE=200809L',
  cc.get_supported_arguments(
    '-ffp-contract=off',
    '-fno-math-errno',
    '-Wshadow',
    '-Wvla',
    '-Wstrict-prototypes',
    '-Wmissing-prototypes',
  ),
  language: 'c',
)
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

public_includes = include_directories('include')
internal_includes = include_directories('include', 'src')
math_dep = cc.find_library('m', required: false)
threads_dep = dependency('threads')

subdir('src')

criterion_dep = dependency('criterion', required: get_option('tests'))
test_png_dep = dependency('libpng', required: get_option('tests'))
if criterion_dep.found() and test_png_dep.found()
  subdir('tests')
endif
if get_option('fuzz')
  subdir('fuzz')
endif
