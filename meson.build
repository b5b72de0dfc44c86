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
    '-fno-trapping-math',
    '-Wshadow',
    '-Wvla',
    '-Wstrict-prototypes',
    '-Wmissing-prototypes',
  ),
  language: 'c',
)
# With a sanitizer's checks in every copy, forced inlining takes minutes to compile.
if get_option('b_sanitize') != 'none'
  add_project_arguments(
    '-Dalways_inline=unused',
    cc.get_supported_arguments('-Wno-pass-failed'),
    language: 'c',
  )
endif
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

public_includes = include_directories('include')
internal_includes = include_directories('include', 'src')
math_dep = cc.find_library('m', required: false)

with_encoder = get_option('encoder')
with_threads = get_option('threads')
threads_dep = with_threads ? dependency('threads') : []
is_whole = with_encoder and with_threads
whole_message = 'it needs -Dencoder=true and -Dthreads=true'

# A project that has this one as a subproject gets the library alone, unless it asks for more.
cli_option = get_option('cli').disable_auto_if(meson.is_subproject())
tests_option = get_option('tests').disable_auto_if(meson.is_subproject())
bench_option = get_option('bench').disable_auto_if(meson.is_subproject())
cli_option = cli_option.require(is_whole, error_message: whole_message)
tests_option = tests_option.require(is_whole, error_message: whole_message)

subdir('src')

build_program = is_variable('fractile_program')
if build_program and not meson.is_subproject()
  # So that the program is at build/fractile.
  custom_target(
    'program_link',
    input: fractile_program,
    output: 'fractile',
    command: ['ln', '-sf', '@INPUT@', '@OUTPUT@'],
    build_by_default: true,
  )
endif

install_subdir('include/fractile', install_dir: get_option('includedir'))
import('pkgconfig').generate(libfractile, description: 'A fractal image codec')
meson.override_dependency('fractile', fractile_dep)

criterion_dep = dependency('criterion', required: tests_option)
test_png_dep = dependency('libpng', required: tests_option)
build_tests = criterion_dep.found() and test_png_dep.found()
if build_tests
  subdir('tests')
endif
if get_option('fuzz')
  subdir('tests/fuzz')
endif
subdir('samples')
if with_encoder
  subdir('tests/portable')
  subdir('bench')
endif

summary({'Program': build_program, 'Tests': build_tests}, bool_yn: true)
