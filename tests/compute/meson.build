# The tests share compiled kernels, ours and PoCL's, and keep them out of the user's home.
compute_cache = meson.current_build_dir() / 'kernels'
compute_env = {'XDG_CACHE_HOME': meson.current_build_dir()}
compute_args = [
  '-DKERNEL_CACHE="@0@"'.format(compute_cache),
  '-DHAVE_OPENCL=@0@'.format(opencl_dep.found().to_int()),
]
compute_deps = test_deps
compute_helpers = files('backends.c', 'codec_trials.c', 'oracle.c', 'orbit_trials.c', 'search_trials.c', 'stage_trials.c')
compute_tests = {
  'compute': files('test_bench.c', 'test_equal.c', 'test_iterate.c', 'test_search.c', 'test_stages.c'),
}
comma_locale = []

if opencl_dep.found()
  compute_deps += opencl_dep
  compute_helpers += files('shim.c')
  compute_tests += {'devices': files('test_auto.c', 'test_cache.c', 'test_devices.c', 'test_traffic.c')}
  executable('write-programs', 'write_programs.c', dependencies: [fractile_internal_dep, opencl_dep])

  localedef = find_program('localedef', required: false)
  if localedef.found() and import('fs').is_file('/usr/share/i18n/locales/de_DE')
    compute_env += {'LOCPATH': meson.current_build_dir()}
    comma_locale = custom_target(
      output: 'de_DE.ISO-8859-1',
      command: [localedef, '-i', 'de_DE', '-f', 'ISO-8859-1', '@OUTPUT@'],
    )
  endif
endif

compute_library = static_library(
  'compute_helpers',
  compute_helpers,
  c_args: compute_args,
  dependencies: compute_deps,
)
compute_program = {
  'c_args': compute_args,
  'link_whole': compute_library,
  'dependencies': compute_deps,
  'export_dynamic': true, # so that the library finds the shim
}

foreach name, sources : compute_tests
  program = executable('test-' + name, sources, kwargs: compute_program)
  test(name, program, env: compute_env, depends: comma_locale, kwargs: test_options)
endforeach

if opencl_dep.found() and is_variable('fractile_program')
  test(
    'without-loader',
    find_program('without_loader.sh'),
    args: [fractile_program, meson.project_source_root() / 'samples/camera.png'],
    kwargs: test_options,
  )
endif

oclgrind = find_program('oclgrind', required: false)
if opencl_dep.found() and oclgrind.found()
  program = executable('test-oclgrind', 'test_oclgrind.c', kwargs: compute_program)
  test(
    'oclgrind',
    oclgrind,
    args: ['--data-races', '--uniform-writes', '--check-api', program],
    suite: 'oclgrind',
    kwargs: test_options,
  )
endif
